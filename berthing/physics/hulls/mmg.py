"""The rigid body and added masses that the MMG hull models share, with the origin at midship."""

import numpy as np

from berthing.physics.equations import Fields, Flow, Force, equation, scalar_twin
from berthing.physics.parts import Dimensions, Hull, Inertia
from berthing.units import Array

MMG_FIELDS = "L q surge_mass sway_mass xG_m"


class MmgHull(Hull):
    """A hull whose keys are dimensionless coefficients, beside the ship's `inertia`."""

    def pack(self, ship: Dimensions, inertia: Inertia) -> dict[str, float]:
        M = self.mass_matrix(ship, inertia)
        masses = {"surge_mass": M[0, 0], "sway_mass": M[1, 1], "xG_m": M[1, 2]}
        return self.model_dump() | {"L": ship.L, "q": ship.q} | masses

    def mass_matrix(self, ship: Dimensions, inertia: Inertia) -> Array:
        m, mx, my = (ship.q * ship.L * value for value in (inertia.m, inertia.mx, inertia.my))
        xG, yaw = inertia.xG * ship.L, ship.q * ship.L**3 * inertia.I
        return np.array([[m + mx, 0, 0], [0, m + my, xG * m], [0, xG * m, yaw + xG**2 * m]])


@equation
def with_inertial_terms(p: Fields, flow: Flow, force: Force) -> Force:
    """A force over q, with its moment over qL, in SI and with the Coriolis and centripetal terms added."""
    u, v, r = flow.u, flow.v, flow.r
    return (
        p.q * force[0] + p.sway_mass * v * r + p.xG_m * r * r,
        p.q * force[1] - p.surge_mass * u * r,
        p.q * p.L * force[2] - p.xG_m * u * r,
    )


@scalar_twin
def inertial_terms_twin(ship: Dimensions, inertia: Fields, flow: Flow) -> Force:
    unit, u, v, r = ship.rho * ship.L**2 * ship.d / 2, flow.u, flow.v, flow.r
    m, mx, my, xG = inertia.m * unit, inertia.mx * unit, inertia.my * unit, inertia.xG * ship.L
    return (m + my) * v * r + xG * m * r**2, -(m + mx) * u * r, -xG * m * u * r
