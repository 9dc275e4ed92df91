"""A port's sources of depth laid over one another."""

from collections.abc import Iterable
from functools import cached_property, lru_cache

import numpy as np
import shapely

from berthing.scenario.depth.grid import GridLayer
from berthing.scenario.depth.layers import SOURCES, AreaLayer, DepthLayer, DepthSource, holds, prepared, split
from berthing.scenario.depth.mesh import MeshLayer
from berthing.scenario.depth.records import DepthGrid, Depths
from berthing.scenario.nautical import Charted, NauticalChart
from berthing.units import Array

# Adjoining areas and cells are rounded apart by a centimetre or so. Cracks up to twice this wide are closed.
CRACK_M = 0.1
# A tier hides this much more than it covers, so that rounding lets no sliver of the next one through.
_OVERLAP_M = 0.01
_EVERYWHERE = shapely.box(-1e7, -1e7, 1e7, 1e7)


class Tier:
    """Layers of equal standing. Where they overlap, the shallowest counts."""

    def __init__(self, layers: Iterable[DepthLayer]) -> None:
        self.layers = list(layers)

    @cached_property
    def hidden(self) -> shapely.Geometry:
        """The area in which no later tier counts. A danger may lie deeper than the bed round it."""
        covers = [layer.cover for layer in self.layers if layer.source != "danger"]
        overlap = CRACK_M if self.layers[0].source == "chart" else _OVERLAP_M
        return shapely.union_all(covers).buffer(overlap, join_style="mitre")


class Seabed:
    """At each place the first tier that covers it counts. Land and structures are no concern of it.

    A depth is NaN where none is known, and comes with the index in `layers` of its source, or else -1.
    """

    def __init__(self, tiers: Iterable[Tier]) -> None:
        self.tiers = [tier for tier in tiers if tier.layers]
        self.layers = [layer for tier in self.tiers for layer in tier.layers]

    def at(self, points: Array) -> tuple[Array, np.ndarray]:
        """The depth at rows of (north, east)."""
        return self._search(np.asarray(points, float).reshape(-1, 2))

    def least(self, shapes: np.ndarray) -> tuple[Array, np.ndarray]:
        """The least depth in each of some areas, such as hulls."""
        return self._search(np.asarray(shapes, object))

    def _search(self, places: np.ndarray) -> tuple[Array, np.ndarray]:
        depths, sources = np.full(len(places), np.inf), np.full(len(places), -1)
        left, areas = np.arange(len(places)), places.dtype == object
        for tier in self.tiers:
            for layer in tier.layers:
                found = layer.least(places) if areas else layer.at(places)
                less = found < depths[left]
                depths[left[less]], sources[left[less]] = found[less], self.layers.index(layer)
            if tier is self.tiers[-1]:
                break
            if areas:
                places = split(places, tier.hidden, inside=False)
                still = ~shapely.is_empty(places)
            else:
                still = ~holds(tier.hidden, places) | np.isinf(depths[left])
            left, places = left[still], places[still]
            if not len(left):
                break
        return np.where(sources < 0, np.nan, depths), sources

    def shallower(self, depth: float, near: shapely.Geometry = _EVERYWHERE) -> shapely.Geometry:
        """The area that is known to have less than this depth, or at least all of it that is `near`."""
        shallow, near = shapely.Polygon(), prepared(near)
        for tier in reversed(self.tiers):
            below = shallow if shallow.is_empty else shallow - tier.hidden
            own = shapely.get_parts([layer.shallower(depth) for layer in tier.layers])
            shallow = shapely.union_all([below, *own[shapely.intersects(near, own)]])
        return shallow

    def deep(self, depth: float, within: shapely.Geometry | None = None) -> shapely.Geometry:
        """The area that is known to have this depth or more."""
        covers = [one.cover for one in self.layers if one.source != "danger" and one.reaches(depth)]
        known = closed(shapely.union_all(shapely.intersection(covers, within) if within else covers))
        return known - self.shallower(depth, known)

    def areas(self) -> dict[DepthSource, shapely.Geometry]:
        """Where each source counts, for drawing. The chart's areas are thinned, and may reach onto land."""
        areas: dict[DepthSource, shapely.Geometry] = {}
        taken = shapely.Polygon()
        for source in SOURCES:
            layers = [one for one in self.layers if one.source == source and not getattr(one, "grown_m", 0)]
            if layers and source != "danger":
                cover = closed(shapely.union_all([layer.cover for layer in layers]))
                areas[source], taken = cover - taken, taken | cover
        return {source: area for source, area in areas.items() if not area.is_empty}


def closed(area: shapely.Geometry) -> shapely.Geometry:
    """An area with its cracks closed."""
    return area.buffer(CRACK_M, join_style="mitre").buffer(-CRACK_M, join_style="mitre")


def _areas(source: DepthSource, things: Iterable[Charted], grown_m: float = 0.0) -> list[AreaLayer]:
    return [
        AreaLayer(source, one.name, one.depth_m, one.shape, grown_m)
        for one in things
        if one.depth_m is not None
    ]


def tiers_of(depths: Depths) -> list[Tier]:
    """The zones, each survey, the soundings and the bands, in that order."""
    bands = _areas("chart", depths.bands)
    return [
        Tier(_areas("zone", depths.zones)),
        *(Tier([GridLayer(one) if isinstance(one, DepthGrid) else MeshLayer(one)]) for one in depths.surveys),
        Tier(MeshLayer(mesh, bands[mesh.band or 0]) for mesh in depths.soundings),
        Tier(bands),
    ]


@lru_cache(maxsize=4)
def seabed_of(depths: Depths | None, chart: NauticalChart | None, stated_m: float | None) -> Seabed | None:
    """All that a port knows of its depths. `stated_m` serves one that has nothing better."""
    tiers = tiers_of(depths) if depths else []
    if chart:
        stopping, bands = chart.stopping(), chart.of_kind("depth")
        dangers = [
            AreaLayer("danger", one.name, one.depth_m, chart.footprint(one))
            for one in chart.of_kind("danger")
            if one not in stopping and one.depth_m is not None
        ]
        # Older plans have only the thinned bands. Grown, those fill the cracks that thinning opened.
        safe = _areas("chart", [one for one in bands if not depths and one not in stopping], chart.thinning_m)
        thinned = (Tier(_areas("chart", bands, grown_m)) for grown_m in (0.0, chart.thinning_m))
        tiers = [Tier(dangers), *tiers, Tier(safe), *thinned]
    elif (elsewhere := depths.elsewhere_m if depths else stated_m) is not None:
        tiers.append(Tier([AreaLayer("stated", "the water of port.depth_m", elsewhere, _EVERYWHERE)]))
    seabed = Seabed(tiers)
    return seabed if seabed.layers else None
