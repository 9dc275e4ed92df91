"""The passage width W of a port that states none."""

import numpy as np
import shapely

from berthing.scenario.clearance import no_go, shapes
from berthing.scenario.domain import Domain, place
from berthing.scenario.scenario import Scenario
from berthing.units import Array

# In wider water than this the domain would outgrow any use that a captain has for it.
_WIDEST_L = 4.0
# Over this run from the entrance a ship at speed can turn by these angles, and can hardly slow.
_RUN_L = 2.5
_TURNS = np.radians(np.arange(-40, 41, 10))
_SHRINK, _TRIES = 0.95, 60


def measured_width(scenario: Scenario) -> float:
    """The route's narrowest width, or less if the domain would not fit at the entrance and just inside it."""
    length, blocked = scenario.ship.length_m, no_go(scenario.port)
    widths = min(scenario.waters.narrowest(), _WIDEST_L * length) * _SHRINK ** np.arange(_TRIES)
    for run in (min(_RUN_L * length, scenario.route.length / 3), 0.0):
        states = np.array([_runs(scenario.replace(maneuver=way), run) for way in ("berthing", "unberthing")])
        for width in widths:
            # Trying a tenth more leaves the ship some room to steer.
            domain = Domain.of(scenario.domain, scenario.problem.domain_shape, scenario.ship, 1.1 * width)
            clear = ~shapely.intersects(blocked, shapes(domain, states))
            # In and out alike, some turn is clear all the way.
            if clear.all(axis=2).any(axis=1).all():
                return float(f"{width:.3g}")
    return float(f"{widths[-1]:.3g}")


def _runs(scenario: Scenario, run: float) -> Array:
    """For each turn, states from the entrance inwards: a ship's first ones, or its last if it leaves."""
    entrance, share = scenario.port.entrance, np.linspace(0, 1, 9)
    # The rate of turn builds up steadily, and the course lags behind the heading.
    turned = _TURNS[:, None] * share**2
    steps = run * share[1] * np.stack([np.cos(0.6 * turned), np.sin(0.6 * turned)], axis=-1)
    states = np.tile(scenario.at_entrance, (*turned.shape, 1))
    states[..., :2] = place(
        steps.cumsum(axis=1) - steps[:, :1], np.array([*entrance.point, entrance.heading])
    )
    states[..., 2] += turned
    return states
