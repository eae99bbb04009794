"""The grids on which households who face risk are solved."""

from typing import NamedTuple


class Grid(NamedTuple):
    """Numbers of nodes, and the taste shock that smooths the choice between hours nodes."""

    assets: int
    rights: int
    pensions: int
    hours: int
    hours_shock: float


PRINTED_CEILING = 75.0  # on assets; the grids were chosen for it, and stretch to any other
GRIDS = {
    "coarse": Grid(24, 7, 8, 11, 0.011),
    "standard": Grid(40, 12, 16, 16, 0.005),
    "fine": Grid(64, 16, 24, 16, 0.005),
    "finest": Grid(120, 31, 31, 16, 0.005),
}


def rough(asset_ceiling: float) -> Grid:
    """Enough for slopes, which only steer the search. The nodes keep their spacing."""
    return Grid(round(16 * max(asset_ceiling / PRINTED_CEILING, 1) ** 0.5), 5, 6, 9, 0.017)
