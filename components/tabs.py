"""The table of tabs."""

from components.experiment.view import INCLUSION, SIZE
from components.regions.view import REGIONS

VIEWS = {view.name: view for view in (REGIONS, INCLUSION, SIZE)}
DEFAULTS = {"tab": REGIONS.name} | {
    field: text for view in VIEWS.values() for field, text in view.settings().texts().items()
}
