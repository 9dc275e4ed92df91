"""A port's zones and surveys as a chart would draw them: areas, each with its least depth."""

from itertools import pairwise

import numpy as np
import shapely

from berthing.scenario.depth.records import Depths
from berthing.scenario.depth.seabed import Seabed, closed, tiers_of
from berthing.scenario.nautical import Charted

# Contours lie at these depths, and at these distances from the depth that the ship needs.
_CONTOURS_M, _ROUND_NEEDED_M = (0, 2, 5, 10, 15, 20, 30), (-4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 2)
_GRID_M = 0.1


def bands_of(depths: Depths, thinning_m: float) -> list[Charted]:
    """No two overlap, except that their outlines stray by `thinning_m`."""
    bands, taken = [], shapely.Polygon()

    def add(name: str, depth_m: float | None, area: shapely.Geometry) -> None:
        if (area := shapely.set_precision((area - taken).simplify(thinning_m), _GRID_M)).area:
            bands.append(Charted(kind="depth", name=name, depth_m=depth_m, wkt_m=shapely.to_wkt(area, 1)))

    for zone in sorted(depths.zones, key=Charted.rank):
        add(zone.name, zone.depth_m, zone.shape)
        taken |= zone.shape
    if not (surveyed := Seabed(tiers_of(depths.replace(zones=())))).layers:
        return bands
    cover = closed(shapely.union_all([layer.cover for layer in surveyed.layers]))
    least, most = surveyed.least(np.array([cover]))[0][0], max(layer.deepest for layer in surveyed.layers)
    levels = np.unique([*_CONTOURS_M, *(depths.needed_m + np.array(_ROUND_NEEDED_M))]).tolist()
    levels = [least, *(level for level in levels if least < level <= most)]
    shallower = [shapely.Polygon(), *(surveyed.shallower(level) for level in levels[1:]), cover]
    for (low, high), (inner, outer) in zip(pairwise([*levels, most]), pairwise(shallower), strict=True):
        add(f"water surveyed at {low:.1f} to {high:.1f} m", low, outer - inner)
    return bands
