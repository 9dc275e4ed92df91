"""The speed that a port's rules allow."""

import numpy as np
import shapely

from berthing.scenario.port import Port, SpeedZone
from berthing.units import KNOT, Array


def speed_limit(port: Port, points: Array) -> Array:
    """The limit in m/s at each (north, east), infinite where there is none."""
    limit = np.full(len(points), np.inf)
    if approach := port.approach_limit:
        km = np.hypot(*(points - port.berth.point).T) / 1000
        limit = approach.at_berth_kn + approach.gain_kn_per_km * km
    for zone in port.speed_zones:
        # Not `intersects_xy`, which prepares the zone and so makes it unsafe for a search's threads.
        inside = shapely.intersects(zone.shape, shapely.points(points))
        limit = np.where(inside, np.minimum(limit, zone.limit_kn), limit)
    return limit * KNOT


def zone_crossings(zone: SpeedZone, t: Array, points: Array) -> Array:
    """The times at which a path, straight between its points at the times `t`, meets a zone's edge."""
    legs, edge = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)), zone.shape.boundary
    lengths = shapely.length(legs)
    crossing = np.flatnonzero((lengths > 0) & shapely.intersects(edge, legs))
    met, which = shapely.get_coordinates(shapely.intersection(edge, legs[crossing]), return_index=True)
    k = crossing[which]
    return t[k] + np.diff(t)[k] * np.hypot(*(met - points[k]).T) / lengths[k]
