"""The speed that a port's rules allow."""

import numpy as np
import shapely

from berthing.scenario.port import Port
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
