"""The one place where a ship and its weather are packed for the kernels."""

import math

import numpy as np
from numpy.typing import ArrayLike

from berthing.kernels.layout import MODEL, THRUSTER
from berthing.scenario.scenario import Current, Wind
from berthing.scenario.ship import Ship, Thruster
from berthing.simulation.windage import wind_coefficients
from berthing.units import Array

_HARD = 1e100


def air_velocity(speed: ArrayLike, from_rad: ArrayLike) -> Array:
    """The air's (north, east) velocity in a wind that blows from a direction."""
    return -np.stack([np.multiply(speed, np.cos(from_rad)), np.multiply(speed, np.sin(from_rad))], axis=-1)


def pack_model(
    ship: Ship,
    wind: Wind | None = None,
    current: Current | None = None,
    blend: float = 0.0,
    instant: bool = False,
) -> np.ndarray:
    """A one-row MODEL array in SI. `instant` lifts the rate limits.

    `blend` spreads the forces' jumps over that many m/s, for searches.
    """
    wind, current = wind or Wind(), current or Current()
    L, rho, screw, rudder = ship.length_m, ship.water_density_kgpm3, ship.propeller, ship.rudder
    q, D, aspect = rho * L * ship.draft_m / 2, screw.diameter_m, rudder.aspect_ratio
    m, mx, my = (q * L * value for value in (ship.inertia.m, ship.inertia.mx, ship.inertia.my))
    xG = ship.inertia.xG * L
    inverse = np.linalg.inv([[m + my, xG * m], [xG * m, q * L**3 * ship.inertia.I + xG**2 * m]])
    air = air_velocity(wind.speed_mps, math.radians(wind.from_deg))
    values = {
        **ship.hull.model_dump(),
        **screw.model_dump(),
        **rudder.model_dump(),
        **{f"A{i}": value for i, value in enumerate(screw.A, 1)},
        **{f"B{i}": value for i, value in enumerate(screw.B, 1)},
        **{f"W{name}": value for name, value in wind_coefficients(ship).items()},
        "L": L,
        "q": q,
        "surge_mass": m + mx,
        "sway_mass": m + my,
        "xG_m": xG * m,
        "inv_surge": 1 / (m + mx),
        "inv_vv": inverse[0, 0],
        "inv_vr": inverse[0, 1],
        "inv_rr": inverse[1, 1],
        "D": D,
        "rho_D2": rho * D**2,
        "pitch2": screw.pitch_ratio**2,
        "power_ahead": _power(rho, D, screw.k0),
        "power_astern": _power(rho, D, screw.C6),
        "eta": D / math.sqrt(rudder.area_m2 * aspect),
        # Fujii's lift slope.
        "lift": rho * rudder.area_m2 / 2 * 6.13 * aspect / (2.25 + aspect),
        "front": ship.air_density_kgpm3 * ship.windage.AT_m2 / 2,
        "side": ship.air_density_kgpm3 * ship.windage.AL_m2 / 2,
        "wind_north": air[0],
        "wind_east": air[1],
        "current_north": current.speed_mps * math.cos(math.radians(current.toward_deg)),
        "current_east": current.speed_mps * math.sin(math.radians(current.toward_deg)),
        "sharpness": 1 / blend if blend else _HARD,
        "rates": 0.0 if instant else ship.rates,
        "slews": ship.rate_limited and not instant,
        "bow": _pack_thruster(ship, ship.bow_thruster),
        "stern": _pack_thruster(ship, ship.stern_thruster),
    }
    return np.array([tuple(values[name] for name in MODEL.names or ())], MODEL)


def _power(rho: float, D: float, KT: float) -> float:
    """Power over |n|³ of an ideal actuator disc at the bollard: P = F^1.5/√(2ρA) with F = ρD⁴·KT·n²."""
    return (rho * D**4 * abs(KT)) ** 1.5 / math.sqrt(rho * math.pi * D**2 / 2)


def _pack_thruster(ship: Ship, thruster: Thruster | None) -> tuple[float, ...]:
    if thruster is None:
        return (0.0,) * len(THRUSTER.names or ())
    rho, D = ship.water_density_kgpm3, thruster.diameter_m
    per_froude = 1 / math.sqrt(ship.gravity_mps2 * ship.length_m)
    values = {
        "F_starboard": rho * D**4 * thruster.KT_starboard,
        "F_port": rho * D**4 * thruster.KT_port,
        "x": thruster.x_m,
        "aY": thruster.aY * per_froude,
        "aN": thruster.aN * per_froude,
        "cutoff": thruster.cutoff_mps,
        "power": _power(rho, D, (thruster.KT_starboard - thruster.KT_port) / 2),
    }
    return tuple(values[name] for name in THRUSTER.names or ())
