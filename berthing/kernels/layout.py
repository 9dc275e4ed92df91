"""The layouts of the flat arrays that kernels read and write."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
# One row of a structured array: numbers that are read by name.
Fields = Any

# Candidates that advance side by side.
LANES = 16

# One sample of a track: the state over the ground, the energy used, and the actuators' actual values.
NORTH, EAST, PSI, U, V, R, ENERGY, RUDDER, PROPELLER, BOW, STERN = range(11)
SAMPLE = 11
CONTROLS = 4


def _numbers(names: str) -> list[tuple[str, Any]]:
    return [(name, np.float64) for name in names.split()]


THRUSTER = np.dtype(_numbers("F_starboard F_port x aY aN cutoff power"))

# The ship, the weather and the width of the thrusters' cut-off. `pack_model` says what each field holds.
MODEL = np.dtype(
    [
        *_numbers("L q surge_mass sway_mass xG_m inv_surge inv_vv inv_vr inv_rr"),
        *_numbers("X0F X0A Xvr Yv Yr Nv Nr CD CrY CrN"),
        *_numbers(
            "D rho_D2 pitch2 tP wP0 tau Cp xP k0 k1 k2 C3 C6 C7 C10 Js_low Js_high power_ahead power_astern"
        ),
        *_numbers("A1 A2 A3 A4 A5 A6 A7 A8 B1 B2 B3 B4 B5 B6 B7 B8"),
        *_numbers("eta lift xR tR aH xH lR kx kxR epsilon CPR gammaP gammaN"),
        *_numbers("front side WX0 WX1 WX3 WX5 WY1 WY3 WY5 WN1 WN2 WN3"),
        *_numbers("wind_north wind_east current_north current_east sharpness slews"),
        ("rates", np.float64, (CONTROLS,)),
        ("bow", THRUSTER),
        ("stern", THRUSTER),
    ],
    align=True,
)

# The domain's semi-axes as `scenario.domain.Domain` names them, and the speed rules. See `pack_world`.
RULES = np.dtype(
    _numbers(
        "slow fast along_rest abeam_rest ahead_fast astern_fast abeam_fast swap_speed elliptic solid horizon "
        "berth_north berth_east approach_speed approach_gain zone_gain speed_weight"
    ),
    align=True,
)

# An edge runs from (N0, E0) to (N1, E1). A node of the edges' tree is such a box, the node that follows its
# subtree, and the range of edges that it holds if it is a leaf.
N0, E0, N1, E1, SKIP, FIRST, LAST = range(7)

# What the ship keeps a margin from: land to port and to starboard, other ships, and the speed limit.
TO_PORT, TO_STARBOARD, TRAFFIC, SPEED = range(4)
GROUPS = 4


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
