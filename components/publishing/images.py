"""A figure as PDF, SVG or PNG. Kaleido draws it, in Chrome."""

import logging
import struct
import zlib
from types import ModuleType

from components.kit.errors import UserError
from components.kit.theme import Figure

PIXELS_PER_INCH = 96
# A PNG's signature and its header, which every other chunk follows.
PNG_START = 33


def require() -> ModuleType:
    """Return Kaleido, or say how to get it."""
    try:
        import kaleido
        import kaleido.errors
    except ImportError:
        raise UserError(
            "PDF, SVG and PNG need Kaleido. Install it with: pip install 'kaleido>=1.2,<2'"
        ) from None
    return kaleido


def _with_density(png: bytes, dpi: float) -> bytes:
    """State a PNG's resolution, so that a document places it at its true size."""
    per_metre = round(dpi / 0.0254)
    chunk = b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1)
    whole = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:PNG_START] + whole + png[PNG_START:]


def image(figure: Figure, kind: str, scale: float, dpi: float) -> bytes:
    """Return a file of some `kind`, in which each of the figure's pixels is `scale` / 96 inches."""
    kaleido = require()
    if kind == "png":
        # Chrome rounds a canvas down, and must not lose a column to rounding.
        scale *= dpi / PIXELS_PER_INCH * (1 + 1e-9)
    # What goes wrong is raised as well as logged.
    for name in ("kaleido", "choreographer"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    # MathJax would come from another host, and would take a name between dollars for TeX.
    page = kaleido.PageGenerator(mathjax=False)
    # Kaleido prints with margins, and Chrome would shrink the figure and its text to fit them.
    page.header += "<style>@page { margin: 0 } #kaleido-image { display: block }</style>"
    try:
        wanted = {"format": kind, "scale": scale}
        content = kaleido.calc_fig_sync(figure, wanted, kopts={"page_generator": page})
    except kaleido.errors.ChromeNotFoundError:
        raise UserError(
            "PDF, SVG and PNG need Chrome or Chromium. Install one, as with kaleido_get_chrome, "
            "or set BROWSER_PATH to it."
        ) from None
    except Exception as error:
        # Kaleido's failures have no class in common.
        raise UserError(
            f"Chrome could not draw the figure ({type(error).__name__}). "
            "Set BROWSER_PATH to one that runs, or ask for a smaller figure."
        ) from None
    return _with_density(content, dpi) if kind == "png" else content
