"""Settings of the Your data tab. Whatever describes a user's file stays out of links."""

from typing import Annotated, Any

from pydantic import Field

from components.kit.methods import data_rule_named, offered_for_data
from components.kit.settings import Settings, Texts, number, number_list, one_of, optional, some_of
from compute.data.examples import EXAMPLES
from compute.support.names import CUTOFF_RULES, LAYOUTS, SPREADS

PANELS = {"table": "Systems", "grid": "Methods", "stop": "Stop?", "file": "File"}
PASTED = "Pasted data"
# Never echoed back to the page.
BULKY = ("file", "file_second", "digest")
# What choosing an example from the menu sets.
PRESETS = {
    "clinic": {
        "better": "smaller",
        "data_method": "paired",
        "data_require": "on_time>=0.8",
        "data_baseline": "today",
    }
}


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
    panel: Annotated[str, one_of("The panel", [*PANELS, "cap"])] = "table"
    """`cap` is the table, with the plan open."""
    data_route: Annotated[str, one_of("The route", ["rounds", "plan"])] = "rounds"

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
    data_first: Annotated[int | None, optional(number("The first round", 2, 10**7, whole=True))] = (
        None
    )
    data_require: Annotated[str, Field(max_length=4000)] = ""
    """One line for each requirement."""
    data_baseline: Annotated[str, Field(max_length=4000)] = ""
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
    """A plan's second stage, in base 64, as a program may send it. The page uses `first_files`."""
    first_files: Annotated[
        int | None, optional(number("The count of files", 1, 10**6, whole=True))
    ] = None
    """How many of the files are a plan's first stage."""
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
    shell: Annotated[str, one_of("The shell", ["", "windows", "posix"])] = ""
    """The user's own, for which a report's command is quoted."""
    digest: str = Field("", repr=False)

    @classmethod
    def migrated(cls, texts: Texts) -> Texts:
        """Open the plan if a link names its panel, and an example that it names alone as meant."""
        preset = PRESETS.get(texts.get("source", ""), {})
        texts = texts if preset.keys() & texts.keys() else preset | texts
        if texts.get("panel") != "cap":
            return texts
        return texts | {"panel": "table", "data_route": "plan"}

    @property
    def is_planning(self) -> bool:
        """Whether the two-stage plan is asked for, in place of rounds."""
        return self.data_route == "plan" or self.panel == "cap" or bool(self.file_second)

    @property
    def requirements(self) -> list[str]:
        """Each requirement, as it was typed."""
        return [line for line in self.data_require.split("\n") if line.strip()]

    @property
    def shares_numbers(self) -> bool:
        """Whether the systems are said to have run on common random numbers."""
        return self.is_paired or self.data_method == "paired"

    @property
    def file_names(self) -> list[str]:
        """The names of the user's files."""
        return self.file_name.split("\n") if self.file_name else []

    @property
    def given_variances(self) -> tuple[float, ...]:
        """The σ² that the user has typed, if they are in force."""
        return self.sigma2 if self.known else ()

    @property
    def is_pairable(self) -> bool:
        """Whether the method is one with a paired form."""
        return data_rule_named(self.data_method).terms.is_pairable

    @property
    def is_paired(self) -> bool:
        """Whether that form is asked for."""
        return bool(self.data_paired) and self.is_pairable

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
