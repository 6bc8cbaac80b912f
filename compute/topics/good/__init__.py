"""Correct selection and good selection: when one guarantee gives the other.

References
----------
Eckman, "Reconsidering Ranking-and-Selection Guarantees" (2019), chapter 2.
"""

from compute.topics.good.maps import selection_probabilities
from compute.topics.good.procedures import counterexample, keep_subset
from compute.topics.good.rules import design

__all__ = ["counterexample", "design", "keep_subset", "selection_probabilities"]
