"""Settings of the Regions tab."""

from typing import Annotated

from pydantic import AfterValidator

from components.settings import Shared, number_list, one_of
from compute.methods import METHODS, applies
from compute.regions import Frame


def _ordered(edges: tuple[float, ...]) -> tuple[float, ...]:
    if edges and not (len(edges) == 4 and edges[0] < edges[1] and edges[2] < edges[3]):
        raise ValueError("A view is four numbers: left, right, bottom and top.")
    return edges


class RegionSettings(Shared):
    """The three systems, and the view of their plane."""

    shade: Annotated[str, one_of("The shaded method", METHODS)] = "d2"
    axes: Annotated[Frame, number_list("Edge", -1e7, 1e7, 4, 4), AfterValidator(_ordered)] = (
        -5.5,
        2.5,
        -5.5,
        2.5,
    )
    """Moves only when a region has left it."""
    zoom: Annotated[
        tuple[float, ...], number_list("Edge", -1e7, 1e7, 0, 4), AfterValidator(_ordered)
    ] = ()
    """The user's own view, which overrides `axes`."""

    @property
    def frame(self) -> Frame:
        """The view on screen."""
        left, right, bottom, top = self.zoom or self.axes
        return left, right, bottom, top

    @property
    def drawn(self) -> tuple[str, ...]:
        """The chosen methods that exist for these variances."""
        return tuple(method for method in self.methods if applies(method, self.trio_variances))

    @property
    def focus(self) -> str | None:
        """The shaded method: the one chosen if it is drawn, or else the first that is."""
        return self.shade if self.shade in self.drawn else next(iter(self.drawn), None)
