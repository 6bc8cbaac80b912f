"""Settings of the topic."""

from typing import Annotated

from components.kit.settings import Seed, Settings, number, one_of

PICTURES = {
    "step": "Step through one search",
    "pcs": "PCS after the adversary",
    "realistic": "A realistic search",
    "beyond": "Discrepancies and Bayes",
}
PROCEDURES = {
    "modified_gupta": "Modified Gupta",
    "screen_to_the_best": "Screen-to-the-Best",
    "bechhofer": "Bechhofer",
    "rinott": "Rinott",
}
SEARCHES = {"adversarial": "Adversarial", "realistic": "Realistic"}
PARTS = ("search", "gupta", "reused")
LAST_STEP = 20
# Picked because its adversary succeeds early. Most seeds' take far longer.
EXAMPLE = 167


class SearchSettings(Settings):
    """Which procedure follows which search. Each experiment has limits that suit its cost."""

    search_picture: Annotated[str, one_of("The picture", list(PICTURES))] = "step"
    search_draw: Annotated[str, one_of("What to draw", ["all", *PARTS])] = "all"
    search_procedure: Annotated[str, one_of("The procedure", list(PROCEDURES))] = "modified_gupta"
    search_delta: Annotated[float, number("δ", 0.01, 2)] = 1
    search_n0: Annotated[int, number("n₀", 2, 1000, whole=True)] = 10
    search_alpha: Annotated[float, number("α", 0.001, 0.25)] = 0.05
    search_seed: Seed = 0

    search_kind: Annotated[str, one_of("The search", list(SEARCHES))] = "adversarial"
    search_data: Annotated[str, one_of("The data", ["reused", "fresh"])] = "reused"
    search_step: Annotated[int, number("The step", 2, LAST_STEP, whole=True)] = 6
    search_example: Seed = EXAMPLE

    search_k: Annotated[int, number("k", 5, 1000, whole=True)] = 1000
    search_reps: Annotated[int, number("Runs", 100, 50_000, whole=True)] = 10_000
    search_realistic_k: Annotated[int, number("k", 5, 1000, whole=True)] = 100
    search_realistic_reps: Annotated[int, number("Runs", 100, 100_000, whole=True)] = 100_000
    search_beyond_k: Annotated[int, number("k", 5, 1000, whole=True)] = 100
    search_beyond_reps: Annotated[int, number("Runs", 100, 5000, whole=True)] = 2000

    def caption(self, what: str, delta: float, sample: str) -> str:
        """Return what an exported figure must state: `what` was done, and on which `sample`."""
        design = f"α = {self.search_alpha:g} · δ = {delta:g} · n₀ = {self.search_n0}"
        return f"{what}<br>{design} · one replication has variance 1 · {sample}"

    @property
    def has_published_design(self) -> bool:
        """Tell whether α and n₀ are the paper's."""
        return (self.search_alpha, self.search_n0) == (0.05, 10)
