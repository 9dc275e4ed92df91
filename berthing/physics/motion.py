"""The equations of motion round the forces: from the ground to the flow, and from force to acceleration."""

from berthing.physics.equations import Fields, Flow, Force, Lanes, equation, sqrt

# The inverse of the mass matrix, the current's velocity, and what `switch` takes.
MOTION_FIELDS = "inv_uu inv_vv inv_vr inv_rv inv_rr current_north current_east sharpness"


@equation
def relative_flow(
    p: Fields, cos_psi: Lanes, sin_psi: Lanes, velocity: tuple[Lanes, Lanes, Lanes], air: tuple[Lanes, Lanes]
) -> Flow:
    """For a ship's `velocity` (u, v, r) over the ground, in `air` that moves at (north, east)."""
    u_ground, v_ground, r = velocity
    u = u_ground - p.current_north * cos_psi - p.current_east * sin_psi
    v = v_ground - p.current_east * cos_psi + p.current_north * sin_psi
    u_air = u_ground - air[0] * cos_psi - air[1] * sin_psi
    v_air = v_ground - air[1] * cos_psi + air[0] * sin_psi
    return Flow(u, v, r, sqrt(u * u + v * v), u_air, v_air, p.sharpness)


@equation
def acceleration(
    p: Fields, flow: Flow, velocity: tuple[Lanes, Lanes, Lanes], force: Force
) -> tuple[Lanes, Lanes, Lanes]:
    """(du, dv, dr) over the ground. Seen from a turning ship, a steady current turns the other way."""
    (u_ground, v_ground, r), (X, Y, N) = velocity, force
    return (
        p.inv_uu * X + r * (v_ground - flow.v),
        p.inv_vv * Y + p.inv_vr * N - r * (u_ground - flow.u),
        p.inv_rv * Y + p.inv_rr * N,
    )
