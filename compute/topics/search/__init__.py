"""Selection after a search: four procedures, two searches, and what reusing their data costs."""

from compute.numerics.staged.rinott_constant import rinott_constant
from compute.topics.search.experiment import follow_search, search_experiment
from compute.topics.search.procedures import bechhofer, modified_gupta, rinott, screen_to_the_best

__all__ = [
    "bechhofer",
    "follow_search",
    "modified_gupta",
    "rinott",
    "rinott_constant",
    "screen_to_the_best",
    "search_experiment",
]
