"""Controls that several topics have."""

from collections.abc import Sequence

from dash import html

from components.kit.controls import Form, Section, button, data


def whole_picture(here: str, field: str, parts: Sequence[str]) -> Section:
    """Return a button that resets `field`, in sight while that names one of the `parts`."""
    back = html.Div(button("Show the whole picture", f"{field}=all"), className="buttons")
    return Section(6, None, f"{here}&{field}={','.join(parts)}", [back])


def seed_control(form: Form, field: str) -> html.Div:
    """Return a seed's box, beside a button that steps it on."""
    redraw = html.Button("Redraw", **data(step=f"{field},1,999999999"))
    return html.Div([redraw, form.box(field, "Seed")], className="beside")
