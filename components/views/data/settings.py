"""Settings of the Your data tab. Whatever describes a user's file stays out of links."""

from typing import Annotated, Any

from pydantic import Field

from components.kit.methods import data_rule_named, offered_for_data
from components.kit.settings import Settings, number, number_list, one_of, optional, some_of
from compute.data.examples import EXAMPLES
from compute.support.names import CUTOFF_RULES, LAYOUTS, SPREADS

PANELS = {"table": "Systems", "grid": "Methods", "cap": "Plan", "stop": "Stop?", "file": "File"}
PASTED = "Pasted data"
# Never echoed back to the page.
BULKY = ("file", "file_second", "digest")


class DataSettings(Settings):
    """The data, how to read them, and how to screen them."""

    source: Annotated[str, one_of("The source", [*EXAMPLES, "own"])] = "lines"
    data_method: Annotated[str, one_of("The method", offered_for_data)] = "esttb"
    data_alpha: Annotated[float, number("The error rate", 0.001, 0.5)] = 0.05
    data_rule: Annotated[str, one_of("The cutoff rule", CUTOFF_RULES)] = "uniform"
    better: Annotated[str, one_of("The direction", ["larger", "smaller"])] = "larger"
    known: Annotated[tuple[str, ...], some_of("Known variances", ["yes"])] = ()
    data_paired: Annotated[tuple[str, ...], some_of("Pairing", ["yes"])] = ()
    data_m: Annotated[int, number("The number to keep", 1, 999, whole=True)] = 2
    panel: Annotated[str, one_of("The panel", list(PANELS))] = "table"

    file: str = Field("", repr=False)
    """Base 64, with commas between files. The browser sends it or its `digest` each time."""
    file_name: str = ""
    """One line for each file."""
    file_is_too_large: Annotated[str, one_of("The size", ["", "yes"])] = ""
    """Whether the files are over the limit, and so are not sent."""
    sigma2: Annotated[tuple[float, ...], number_list("Variance", 1e-100, 1e100, 0, 100_000)] = ()
    data_delta: Annotated[float | None, optional(number("The difference", 1e-300, 1e100))] = None
    data_beta: Annotated[float | None, optional(number("The loss", 1e-300, 1e100))] = None
    data_n0: Annotated[int | None, optional(number("The first stage", 2, 10**7, whole=True))] = None
    layout: Annotated[str, one_of("The layout", ["", *LAYOUTS])] = ""
    header: Annotated[str, one_of("The header", ["", "yes", "no"])] = ""
    decimal: Annotated[str, one_of("The decimal mark", ["", ".", ","])] = ""
    encoding: str = ""
    sheet: str = ""
    system_columns: str = ""
    """A JSON list, since a column's name may hold any character."""
    value_column: str = ""
    replication_column: str = ""
    where_column: str = ""
    where_value: str = ""
    where_sign: Annotated[str, one_of("The comparison", ["", "!="])] = ""
    by_column: str = ""
    task: str = ""
    """The value of `by_column` whose own answer is open."""
    per_column: str = ""
    batch: str = ""
    file_second: str = Field("", repr=False)
    """The further replications that a plan asked for, in base 64."""
    more_where: str = ""
    """A JSON list of further pairs of a column and a value. The next three are lists too."""
    ignored_columns: str = ""
    skipped_rows: str = ""
    used_rows: str = ""
    summary_n: str = ""
    summary_spread: Annotated[str, one_of("The spread", ["", *SPREADS])] = ""
    summary_confidence: str = ""
    is_larger_meant: Annotated[str, one_of("The confirmation", ["", "yes"])] = ""
    """The user has said that larger is better, though the file suggests otherwise."""
    digest: str = Field("", repr=False)

    @property
    def file_names(self) -> list[str]:
        """The names of the user's files."""
        return self.file_name.split("\n") if self.file_name else []

    @property
    def given_variances(self) -> tuple[float, ...]:
        """The σ² that the user has typed, if they are in force."""
        return self.sigma2 if self.known else ()

    @property
    def is_paired(self) -> bool:
        """Whether the method is one with a paired form, and that is asked for."""
        return bool(self.data_paired) and data_rule_named(self.data_method).terms.is_pairable

    @property
    def is_maximizing(self) -> bool:
        """Whether larger is better because the user has said so."""
        return bool(self.is_larger_meant) and self.better == "larger"

    def screening_options(self) -> dict[str, Any]:
        """Return the keywords that every method takes."""
        given = self.sigma2[0] if len(self.sigma2) == 1 else self.sigma2 or True
        return {
            "minimize": self.better == "smaller",
            "rule": self.data_rule,
            "known_variances": given if self.known else False,
        }


_FIELDS = list(DataSettings.model_fields)
PRIVATE = tuple(_FIELDS[_FIELDS.index("file") :])
# Of those, the numbers say nothing private about an example, and a link to one holds them.
UNLINKED = ("file", "file_name", "file_is_too_large", *_FIELDS[_FIELDS.index("layout") :])
