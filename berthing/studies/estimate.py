"""A ship from its main particulars, by published regressions.

docs/ships.md lists the formulas and their sources.
"""

import math
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy.optimize import least_squares

from berthing.errors import InputError
from berthing.physics.equations import Flow
from berthing.physics.hulls.low_speed import low_speed_force
from berthing.physics.wind import Windage
from berthing.record import Number, Positive, Record
from berthing.scenario.ship import Ship
from berthing.units import KNOT

# The hulls of Yoshimura and Masumoto's database.
_RANGES = {"L/B": (2.6, 7.1), "d/B": (0.25, 0.46), "Cb": (0.51, 0.65)}
_GYRATION_L = 0.25


class ThrusterParticulars(Record):
    thrust_kN: Positive
    diameter_m: Positive
    x_m: Number


class Particulars(Record):
    name: str
    length_m: Positive
    breadth_m: Positive
    draft_m: Positive
    block_coefficient: Annotated[Number, Field(gt=0.3, lt=1)]
    xG_m: Number = 0.0
    harbour_full_kn: Positive
    astern_share: Annotated[Number, Field(ge=0, le=2)] = 1.0
    propeller_diameter_m: Positive
    rudder_area_m2: Positive
    rudder_aspect_ratio: Positive
    bow_thruster: ThrusterParticulars | None = None
    stern_thruster: ThrusterParticulars | None = None
    windage: Windage


@dataclass(frozen=True)
class Estimate:
    ship: Ship
    warnings: tuple[str, ...]
    borrowed: tuple[str, ...]


def estimate_ship(given: Particulars, donor: Ship) -> Estimate:
    """What no regression gives is taken from `donor`."""
    L, B, d, Cb = given.length_m, given.breadth_m, given.draft_m, given.block_coefficient
    inertia, wake = _inertia(given), 0.5 * Cb - 0.05
    fullness = Cb * B / L
    own = {
        "inertia": inertia,
        "hull": _hull(given, inertia),
        "propeller": {
            "diameter_m": given.propeller_diameter_m,
            "wP0": wake,
            **_revolutions(given, donor, wake),
        },
        "rudder": {
            "area_m2": given.rudder_area_m2,
            "aspect_ratio": given.rudder_aspect_ratio,
            "tR": 0.39,
            "aH": 3.6 * fullness,
            "xH": -0.4,
            "lR": -0.9,
            "kx": 0.55,
            "epsilon": 2.26 - 1.82 * (1 - wake),
            "gammaP": 2.06 * fullness + 0.14,
            "gammaN": 2.06 * fullness + 0.14,
        },
    }
    fields = donor.rescaled(L).model_dump()
    borrowed = []
    for part in ("hull", "propeller", "rudder"):
        keys = [
            key
            for key, value in fields[part].items()
            if key not in (*own[part], "model") and value is not None
        ]
        borrowed.append(f"{part}: {', '.join(keys)}")
    fields |= {part: fields[part] | values for part, values in own.items()}
    # The propeller's side force is given per lateral area of hull, but goes with the disc.
    discs = [
        D**2 / area
        for D, area in (
            (given.propeller_diameter_m, L * d),
            (donor.propeller.diameter_m, donor.length_m * donor.draft_m),
        )
    ]
    fields["propeller"] |= {
        key: [value * discs[0] / discs[1] for value in fields["propeller"][key]] for key in "AB"
    }
    for key in ("bow_thruster", "stern_thruster"):
        wanted = getattr(given, key)
        fields[key] = wanted and _thruster(wanted, fields[key], donor.water_density_kgpm3)
        borrowed += [f"{key}: KT_starboard, cutoff_mps, aY, aN"] * bool(wanted)
    fields |= given.model_dump(include={"name", "breadth_m", "draft_m", "windage"}) | {"estimate": True}
    ship = Ship.parse(fields, "the estimate")
    return Estimate(ship, tuple(_doubts(given, ship)), tuple(borrowed))


def _inertia(given: Particulars) -> dict[str, float]:
    """Added masses by Zhou et al. (1983), with a twentieth of the mass in surge."""
    Cb, slender, deep = (
        given.block_coefficient,
        given.length_m / given.breadth_m,
        given.draft_m / given.breadth_m,
    )
    m = 2 * Cb / slender
    sway = 0.882 - 0.54 * Cb * (1 - 1.6 * deep) - 0.156 * (1 - 0.673 * Cb) * slender
    sway += 0.826 * deep * slender * (1 - 0.678 * deep) - 0.638 * Cb * deep * slender * (1 - 0.669 * deep)
    gyration = (33 - 76.85 * Cb * (1 - 0.784 * Cb) + 3.43 * slender * (1 - 0.63 * Cb)) / 100
    return {
        "m": m,
        "mx": 0.05 * m,
        "my": sway * m,
        "I": m * (_GYRATION_L**2 + gyration**2),
        "xG": given.xG_m / given.length_m,
    }


def _hull(given: Particulars, inertia: dict[str, float]) -> dict[str, float]:
    """Yoshimura and Masumoto (2012) on an even keel. The cross-flow terms are fitted to their cubic ones."""
    Cb, slender, k = (
        given.block_coefficient,
        given.length_m / given.breadth_m,
        2 * given.draft_m / given.length_m,
    )
    fullness = Cb / slender
    linear = {
        "Xvr": 1.91 * fullness - 0.08 - inertia["my"],
        "Yv": -(math.pi / 2 * k + 1.4 * fullness),
        "Yr": inertia["mx"] + 0.5 * fullness,
        "Nv": -k,
        "Nr": -0.54 * k + k * k,
    }
    # Drift and yaw rate as they come together in a turn, out to where the cubics were measured.
    v, r = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.45, 0, 10), np.linspace(0, 0.9, 10)))
    Y = (
        -(0.185 * slender + 0.48) * v**3
        - 0.75 * v * v * r
        - (0.26 * (1 - Cb) * slender + 0.11) * v * r * r
        - 0.051 * r**3
    )
    N = (0.69 * Cb - 0.66) * v**3 + (1.55 * fullness - 0.76) * v * v * r
    N += (0.098 - 0.075 * (1 - Cb) * slender) * v * r * r + (0.25 * fullness - 0.056) * r**3

    def misfit(values: np.ndarray) -> np.ndarray:
        cross_flow = dict(zip(("CD", "CrY", "CrN"), values, strict=True))
        unit = SimpleNamespace(L=1.0, q=1.0, X0F=0.0, X0A=0.0, **dict.fromkeys(linear, 0.0), **cross_flow)
        _, sway, yaw = low_speed_force(unit, Flow(np.sqrt(1 - v * v), v, r, 1.0, 0.0, 0.0, 0.0))
        return np.concatenate([(sway - Y) / np.abs(Y).max(), (yaw - N) / np.abs(N).max()])

    return linear | dict(
        zip(
            ("CD", "CrY", "CrN"), least_squares(misfit, np.ones(3), bounds=(0.1, 5.0)).x.tolist(), strict=True
        )
    )


def _revolutions(given: Particulars, donor: Ship, wake: float) -> dict[str, float]:
    """The limits at which thrust meets the hull's resistance at harbour full ahead."""
    screw, D, u = donor.propeller, given.propeller_diameter_m, given.harbour_full_kn * KNOT
    needed = -donor.hull.X0F * given.length_m * given.draft_m / 2 * u**2 / (D**2 * (1 - screw.tP))
    uP = (1 - wake) * u
    n = float(np.roots([screw.k0, screw.k1 * uP, screw.k2 * uP**2 - needed]).real.max()) / D
    return {"max_ahead_rps": n, "max_astern_rps": given.astern_share * n}


def _thruster(wanted: ThrusterParticulars, like: dict[str, Any] | None, rho: float) -> dict[str, Any]:
    if like is None:
        raise InputError("the ship to borrow from has no such thruster; use ship=esso_osaka")
    KT = like["KT_starboard"]
    most = math.sqrt(1000 * wanted.thrust_kN / (rho * wanted.diameter_m**4 * KT))
    return like | {"diameter_m": wanted.diameter_m, "x_m": wanted.x_m, "max_rps": most, "KT_port": -KT}


def _doubts(given: Particulars, ship: Ship) -> list[str]:
    values = {
        "L/B": given.length_m / given.breadth_m,
        "d/B": given.draft_m / given.breadth_m,
        "Cb": given.block_coefficient,
    }
    doubts = [
        f"{key} is {values[key]:.3g}, outside the regression's {low} to {high}"
        for key, (low, high) in _RANGES.items()
        if not low <= values[key] <= high
    ]
    wind = given.windage.harmonics(ship.dimensions)
    head, beam = -sum(wind[key] for key in ("X0", "X1", "X3", "X5")), wind["Y1"] - wind["Y3"] + wind["Y5"]
    if not (0.2 < head < 1.5 and 0.4 < beam < 1.4):
        doubts.append(
            f"the wind drag coefficients are {head:.2f} ahead and {beam:.2f} abeam, which is unlike a ship;"
            " check windage"
        )
    return doubts
