"""Where tugs' boats lie, and where they cannot go."""

import numpy as np
import shapely

from berthing.scenario.actuation import Mounted, boat_draft
from berthing.scenario.depth.shoals import closed_to
from berthing.scenario.domain import place
from berthing.scenario.scenario import Scenario
from berthing.units import Array


def closed_to_boats(scenario: Scenario) -> shapely.Geometry:
    return closed_to(scenario.port, boat_draft(scenario.actuation.boats))


def made_fast(boat: Mounted, poses: Array) -> Array:
    """The (..., [north, east]) of a boat's place on the hull."""
    return place(np.array([[boat.actuator.x_m, boat.actuator.y_m]]), poses)[..., 0, :]


def boat_lines(boat: Mounted, pose: Array, bearings: Array) -> np.ndarray:
    """The line from there to the end of its reach, on each of these bearings from the bow."""
    root, true = made_fast(boat, pose), pose[2] + bearings
    tips = root + boat.actuator.reach * np.column_stack([np.cos(true), np.sin(true)])
    return shapely.linestrings(np.stack(np.broadcast_arrays(root, tips), axis=1))
