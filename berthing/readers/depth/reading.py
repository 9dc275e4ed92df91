"""All of a port's depths laid together, and the water in them that is deep enough."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from berthing.readers.depth.request import Reader
from berthing.readers.depth.soundings import interpolated
from berthing.readers.shapes.features import parts
from berthing.scenario.depth.layers import ALLOWANCE_M, AreaLayer
from berthing.scenario.depth.records import DepthMesh, Depths
from berthing.scenario.depth.seabed import CRACK_M, Seabed, Tier, tiers_of
from berthing.scenario.nautical import Charted
from berthing.scenario.port import Chart
from berthing.scenario.ship import Ship
from berthing.units import Array

# The port is kept this far round the berth and the entrance: in ship lengths, and in their distance apart.
_BORDER_L, _BORDER_APART = 15, 0.75
_GRID_M = 0.001
# A survey agrees with a charted sounding to this many metres, or this share of it [our assumption].
_AGREEMENT_M, _AGREEMENT = 1.0, 0.1


@dataclass(frozen=True)
class Water:
    """What the plan keeps, and the seabed of that together with all of the chart's exact bands."""

    depths: Depths
    seabed: Seabed

    @property
    def resurveyed(self) -> shapely.Geometry:
        """Where a zone or a survey takes the place of the chart."""
        own = [tier for tier in self.seabed.tiers if tier.layers[0].source in ("zone", "survey")]
        return shapely.union_all([tier.hidden for tier in own])

    def depth_near(self, point: tuple[float, float], safe: shapely.Geometry, reach_m: float) -> float | None:
        """The depth at a point, or that of the nearest safe water within reach."""
        spot = shapely.Point(point)
        if not safe.contains(spot):
            near = (safe & spot.buffer(reach_m)).buffer(-CRACK_M)
            if near.is_empty:
                return None
            spot = shapely.get_point(shapely.shortest_line(near, spot), 0)
        depth = float(self.seabed.at(shapely.get_coordinates(spot))[0][0])
        return None if np.isnan(depth) else round(depth, 3)


def window_round(ends: Array, length_m: float, within: shapely.Geometry | None = None) -> Chart:
    border = max(_BORDER_L * length_m, _BORDER_APART * float(np.hypot(*np.ptp(ends, axis=0))))
    low, high = np.floor(ends.min(axis=0) - border), np.ceil(ends.max(axis=0) + border)
    if within:
        low, high = np.maximum(low, within.bounds[:2]), np.minimum(high, within.bounds[2:])
    return Chart(north_m=(low[0], high[0]), east_m=(low[1], high[1]))


def rounded(area: shapely.Geometry) -> shapely.Geometry:
    return shapely.set_precision(area.simplify(_GRID_M), _GRID_M)


def usable(safe: shapely.Geometry, ship: Ship) -> shapely.Geometry:
    """Safe water less the pools that could not hold the ship."""
    return shapely.MultiPolygon([part for part in parts(safe) if part.area > ship.length_m * ship.breadth_m])


def _kept(name: str, depth: float, shape: shapely.Geometry) -> Charted:
    wkt = shapely.to_wkt(rounded(shape), rounding_precision=3, output_dimension=2)
    return Charted(kind="depth", name=name, depth_m=depth, wkt_m=wkt.replace(", ", ","))


def read_water(reader: Reader, needed_m: float, bands: list[AreaLayer], soundings: Array) -> Water:
    """`bands` and `soundings` are the chart's, if there is one. A band of unknown depth has one of -inf."""
    request, surveys = reader.request, []
    if request.surveys:
        from berthing.readers.depth.surveys import read_survey

        surveys = [kept for given in request.surveys for kept in read_survey(given, reader)]
    sounded = list(interpolated(bands, soundings, needed_m)) if request.soundings else []
    if request.soundings:
        reader.warnings.append(
            "port.soundings: the depths between the chart's soundings are interpolated, which is an estimate;"
            " the chart itself promises only the least depth of each area"
        )
    plain = defaultdict(list)
    for band in bands:
        if band.reaches(needed_m) and not any(band is other for other, _, _ in sounded):
            plain[band.name, band.deepest].append(band.cover)
    depths = Depths(
        needed_m=needed_m,
        zones=_zones(reader),
        surveys=tuple(surveys),
        soundings=tuple(
            DepthMesh.of("the chart's interpolated soundings", nodes, triangles, i)
            for i, (_, nodes, triangles) in enumerate(sounded)
        ),
        bands=(
            *(_kept(band.name, band.deepest, band.cover) for band, _, _ in sounded),
            *(_kept(*key, shapely.union_all(shapes)) for key, shapes in plain.items()),
        ),
    )
    zones, *surveyed, estimated, _ = tiers_of(depths)
    charted = Tier(bands)
    _compare(depths.zones, Seabed([*surveyed, charted]), soundings, reader)
    _check_survey(Seabed(surveyed), soundings, needed_m, reader)
    return Water(depths, Seabed([zones, *surveyed, estimated, charted]))


def _zones(reader: Reader) -> tuple[Charted, ...]:
    if not reader.request.zones:
        return ()
    from berthing.readers.depth.zones import read_zones

    assert reader.site.chart
    zones, window = [], reader.site.chart.shape
    for name, depth, shape in (zone for given in reader.request.zones for zone in read_zones(given, reader)):
        called = f"the zone '{name}'" if name else "a zone"
        zone = _kept(f"{called} declared at {depth:g} m", depth, shape)
        if zone.shape.intersects(window):
            zones.append(zone)
        else:
            reader.warnings.append(f"{zone.name} lies away from the port, and is left out; check its corners")
    return tuple(zones)


def _check_survey(surveyed: Seabed, soundings: Array, needed_m: float, reader: Reader) -> None:
    """A wrong unit or datum shows as a survey that is deeper than the chart's own soundings."""
    if not (surveyed.layers and len(soundings)):
        return
    depths = surveyed.at(soundings[:, :2])[0]
    depths, charted = depths[~np.isnan(depths)], soundings[~np.isnan(depths), 2]
    deeper = depths - charted > np.maximum(_AGREEMENT_M, _AGREEMENT * charted)
    opened = deeper & (charted < needed_m) & (depths >= needed_m)
    if opened.any() or 2 * deeper.sum() > len(deeper):
        reader.warnings.append(
            f"port.survey is deeper than {deeper.sum()} of the chart's {len(deeper)} soundings within it, by"
            f" up to {(depths - charted).max():.1f} m, and makes safe water of {opened.sum()}; the plan"
            " relies on the survey, so check its unit and datum"
        )


def _compare(zones: tuple[Charted, ...], below: Seabed, soundings: Array, reader: Reader) -> None:
    """Say where a zone is deeper than what it replaces, or gives way to a shallower zone."""
    insides = shapely.buffer([zone.shape for zone in zones], -CRACK_M)
    for zone, inside, least, source in zip(zones, insides, *below.least(insides), strict=True):
        assert zone.depth_m is not None
        sounded = soundings[shapely.contains_xy(inside, *soundings[:, :2].T), 2].min(initial=np.inf)
        if np.fmin(least, sounded) < zone.depth_m - ALLOWANCE_M:
            there = (
                below.layers[source].describe(least) if least <= sounded else f"a sounding of {sounded:g} m"
            )
            what = "survey" if source >= 0 and below.layers[source].source == "survey" else "chart"
            reader.warnings.append(
                f"{zone.name} is deeper than the {what}, which has {there} there; the plan relies on the"
                " declared depth"
            )
        else:
            reader.notes.append(f"{zone.name} is taken at its word")
        reader.warnings += [
            f"{zone.name} overlaps {other.name}, and the shallower counts there"
            for other in zones
            if (other.depth_m or 0) < zone.depth_m and other.shape.intersects(inside)
        ]
