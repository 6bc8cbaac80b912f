"""Controls that several topics have."""

from collections.abc import Sequence

from dash import html

from components.kit.controls import Section, button


def whole_picture(here: str, field: str, parts: Sequence[str]) -> Section:
    """Return a button that resets `field`, in sight while that names one of the `parts`."""
    back = html.Div(button("Show the whole picture", f"{field}=all"), className="buttons")
    return Section(6, None, f"{here}&{field}={','.join(parts)}", [back])
