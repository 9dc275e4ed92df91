"""The layouts of the flat arrays that kernels read and write. Importing this compiles nothing."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from berthing.physics.equations import Fields
from berthing.physics.motion import MOTION_FIELDS
from berthing.physics.registry import ACTUATORS, HULLS
from berthing.physics.wind import Windage

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
# Rows of lanes, of the dtype WIDE or NARROW.
Block = NDArray[np.void]

# Candidates that advance side by side. Sixteen give the most a second; four finish in a third of the time.
LANES, FEW_LANES = 16, 4
WIDE, NARROW = (np.dtype([("lanes", np.float64, (count,))]) for count in (LANES, FEW_LANES))

# One sample of a track: the state over the ground, the energy used, and then each control's actual value.
NORTH, EAST, PSI, U, V, R, ENERGY, SETTINGS = range(8)


def numbers(names: str) -> list[tuple[Any, ...]]:
    """A dtype's fields from names such as "L q A[8]"."""
    parts = [name.rstrip("]").split("[") for name in names.split()]
    return [(part[0], np.float64, tuple(map(int, part[1:]))) for part in parts]


def union(records: list[list[tuple[Any, ...]]]) -> tuple[np.dtype, list[np.dtype]]:
    """A row that can hold any of these records, and each record's view of it.

    Every row begins with its `kind`, and with the places among the controls of its `drive` and its `angle`.
    """
    header = [(name, np.int64) for name in ("kind", "drive", "angle")]
    views = [np.dtype(header), *(np.dtype([*header, *fields]) for fields in records)]
    size = max(view.itemsize for view in views)
    layouts: list[Any] = [
        {"names": view.names, "formats": [view[name] for name in view.names or ()], "itemsize": size}
        for view in views
    ]
    padded = [np.dtype(layout) for layout in layouts]
    return padded[0], padded[1:]


PART_CLASSES: tuple[Any, ...] = (*HULLS.values(), *ACTUATORS.values())
PART, PART_VIEWS = union([numbers(kind.FIELDS) for kind in PART_CLASSES])

BODY = np.dtype(numbers(f"{MOTION_FIELDS} {Windage.FIELDS} L air_north air_east slews"))
# A rate of zero stands for no limit.
SERVO = np.dtype(numbers("rate is_angle all_round"))


class Model(NamedTuple):
    """A ship in its weather, as `simulation.model.pack_model` gives it."""

    body: Fields  # one row of BODY
    parts: Fields  # rows of PART: the hull, then each actuator
    servos: Fields  # a row of SERVO for each control


# How a command follows from its segment's unknowns x = z[column] and y = z[partner]: as offset + scale·x;
# with x as a signed square; or as the size or the direction of the vector (x, y).
LINEAR, ROOT, MAGNITUDE, DIRECTION = range(4)
CODING = np.dtype([*((name, np.int64) for name in ("law", "column", "partner")), *numbers("offset scale")])


class Transcription(NamedTuple):
    """A manoeuvre as unknowns z: t_f in segments, then `width` numbers for each segment's commands."""

    model: Model
    coding: Fields  # a row of CODING for each control
    carried: Ints  # the rows of a sample on which the next segment depends, position and energy aside
    nudges: Floats  # a finite-difference step for each of those
    segment_s: float
    substeps: int
    width: int


# The domain's semi-axes as `scenario.domain.Domain` names them, the speed rules, and the rules for coming
# alongside. See `simulation.world.pack_world`.
RULES = np.dtype(
    numbers(
        "slow fast along_rest abeam_rest ahead_fast astern_fast abeam_fast swap_speed elliptic solid horizon "
        "berth_north berth_east approach_speed approach_gain zone_gain speed_weight "
        "alongside half_length half_breadth face_north face_east face_offset contact_speed closing_gain "
        "closing_range closing_reach closing_ramp"
    )
)

# An edge runs from (N0, E0) to (N1, E1). A node of the edges' tree is such a box, the node that follows its
# subtree, and the range of edges that it holds if it is a leaf.
N0, E0, N1, E1, SKIP, FIRST, LAST = range(7)

# What the ship keeps a margin from: land to either side of its domain, other ships, and the speed limit.
# Going alongside, also land from each half of the hull, and the limit on the closing speed of each end.
TO_PORT, TO_STARBOARD, TRAFFIC, SPEED, HULL_FORE, HULL_AFT, CLOSING_FORE, CLOSING_AFT = range(8)
GROUPS = 8


class World(NamedTuple):
    """All that a ship must keep clear of."""

    rules: Fields
    corners: Floats  # the domain's vertices for semi-axes of 1
    nodes: Floats
    edges: Floats  # of the free water
    zones: Floats  # rows of (first edge, last edge, speed limit)
    zone_edges: Floats
    ships: Floats  # rows of (first fix, last fix, half length, half breadth)
    fixes: Floats  # rows of (t, north, east, ψ)


# A constraint's value is (x − aim)·weight, and should lie between its floor and its ceiling.
TARGET = np.dtype(numbers("aim weight floor ceiling"))
# The constraints begin with this many rows of the last sample. Each group's margin follows: at the end, and
# then at every step after the start.
OUTPUTS = SETTINGS


class Point(NamedTuple):
    """One z with its track, its constraints' values, the edges that set them, and its squared violation."""

    z: Floats
    track: Floats
    values: Floats
    edges: Ints
    squares: float


class Bounds(NamedTuple):
    """The box round the unknowns, and which of them make the forces jump as they change sign."""

    lower: Floats
    upper: Floats
    jumps: NDArray[np.bool_]
