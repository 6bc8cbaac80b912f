"""`subsetlab figure`: any view as a file, for a paper or for slides."""

import argparse
import sys
from contextlib import redirect_stdout

from components.commands import discrepancies, output
from components.commands.files import printable
from components.kit.errors import UserError
from components.kit.theme import Figure
from components.publishing import figures, images, paper, slider

KINDS = ("pdf", "svg", "png", "html")
POINTS_PER_PIXEL = 72 / images.PIXELS_PER_INCH
PRINT_DPI = 300
# In the figure's own pixels. With less, the margins leave nothing to plot in.
LEAST_SIDE, MOST_SIDE = 220, 10_000
MOST_PNG_SIDE = 16_000
# Under this many pixels the page's own type does not fit, and a journal's takes its place.
SMALL_SIDES, SMALL_POINTS = {"width": 480, "height": 400}, 8


def _kind(options: argparse.Namespace) -> str:
    if (kind := options.output.suffix.lower()[1:]) not in KINDS:
        raise UserError(
            f"give --output a name that ends in .pdf, .svg, .png or .html, not {options.output}."
        )
    if options.slider and kind != "html":
        raise UserError("a slider needs a web page. Give --output a name that ends in .html.")
    if options.dpi and kind != "png":
        raise UserError("--dpi is for a PNG. Leave it out.")
    return kind


def _look(options: argparse.Namespace) -> tuple[paper.Look, float]:
    """Return how to lay the figure out, and how much to magnify it to give its text its size."""
    sides = {name: size[0] for name in ("width", "height") if (size := getattr(options, name))}
    is_small = any(side < SMALL_SIDES[name] for name, side in sides.items())
    font_size = options.font_size or SMALL_POINTS * is_small
    scale = font_size / POINTS_PER_PIXEL / paper.TYPE if font_size else 1.0
    for name, side in sides.items():
        if not LEAST_SIDE <= side / scale <= MOST_SIDE:
            wanted, font = ("more", "smaller") if side / scale < LEAST_SIDE else ("less", "larger")
            points = paper.TYPE * scale * POINTS_PER_PIXEL
            raise UserError(
                f"that --{name} does not suit text of {points:g} pt. "
                f"Give {wanted}, or a {font} --font-size."
            )
    look = paper.Look(
        **{name: side / scale for name, side in sides.items()},
        has_caption=options.caption,
        has_point=options.point,
        has_one_type=bool(font_size),
    )
    return look, scale


def _image(figure: Figure, kind: str, scale: float, options: argparse.Namespace) -> bytes:
    is_in_pixels = any(size and size[1] == "px" for size in (options.width, options.height))
    dpi = options.dpi or (images.PIXELS_PER_INCH if is_in_pixels else PRINT_DPI)
    longest = max(figure["layout"]["width"], figure["layout"]["height"])
    if kind == "png" and longest * scale * dpi / images.PIXELS_PER_INCH > MOST_PNG_SIDE:
        raise UserError(f"the PNG would be over {MOST_PNG_SIDE:,} pixels long. Give a lower --dpi.")
    return images.image(figure, kind, scale, dpi)


def run(options: argparse.Namespace) -> None:
    """Draw the view and write its file."""
    output.check(options.output, "--output", output.inputs_of(options))
    kind, (look, scale) = _kind(options), _look(options)
    if kind != "html":
        images.require()
    name, values = options.slider or ("", [])
    try:
        # Whatever a cost's file prints must stay out of the figure, which may go to a pipe.
        with redirect_stdout(sys.stderr), figures.offering(discrepancies.load(options.discrepancy)):
            drawn, description = slider.frames(options.link, name, values, look)
    except ValueError as error:
        raise UserError(printable(str(error))) from None
    if kind == "html":
        output.write(options.output, slider.page(drawn, description, name, values))
    else:
        output.write(options.output, _image(drawn[0], kind, scale, options))
    if paper.is_crowded(drawn[0]):
        print(
            "warning: this view is laid out for far more room, so its labels may overlap. "
            "Give a larger size, or a smaller --font-size.",
            file=sys.stderr,
        )
