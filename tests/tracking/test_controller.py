import numpy as np
import pytest
from scipy.optimize import minimize

from berthing.kernels.tracking import STAGES, Unknowns, improve
from berthing.kernels.tracking_cost import Aims
from berthing.simulation.coding import Coding
from berthing.tracking.controller import _horizon


def test_the_regulator_finds_the_optimum_that_a_general_solver_does(nanko):
    """A ship under way is to sidestep by 30 m, which takes the rudder to its bounds."""
    horizon = _horizon(nanko, Coding(nanko.actuation, nanko.limits), 10.0)
    horizon = horizon._replace(nudges=np.minimum(horizon.nudges, 1e-6), settled=(0.0, 0.0))
    t = 10.0 * np.arange(STAGES + 1)
    states = np.outer(t**0, [0, 30, 0, 4, 0, 0]) + np.outer(t, [4, 0, 0, 0, 0, 0])
    weights, plane = np.outer(t**0, [0.01, 0.01, 0.7, 0.2, 0.2, 10]), [75.0, 12, 0, -1, -40]
    fastest = np.full((1, len(t)), 3.95)
    aims = Aims(states[None], weights[None], np.tile(plane, (1, len(t), 1, 1)), fastest, fastest)
    lower, planned, upper = (
        np.tile(row, (1, STAGES, 1)) for row in ([-0.5, 0.3, 0, 0], [0, 0.9, 0, 0], [0.5, 1, 0, 0])
    )

    def solved(z, steps):
        tracks, unknowns = (
            np.zeros((1, len(t), 14)),
            Unknowns(z.reshape(planned.shape).copy(), planned, lower, upper),
        )
        tracks[0, 0, 3] = 4.0
        own = horizon._replace(most_steps=steps)
        return improve(own, aims, unknowns, tracks, np.zeros((1, 4)), np.zeros((1, 3)))[0], unknowns.values

    bounds = np.column_stack([lower.ravel(), upper.ravel()])
    slow = minimize(lambda z: solved(z, 0)[0], planned.ravel(), bounds=bounds, method="SLSQP", tol=1e-9)
    cost, z = solved(planned, 30)
    assert cost == pytest.approx(slow.fun, rel=0.01)
    assert (cost < solved(planned, 0)[0] / 2, z[0, 0, 0]) == (True, 0.5)
