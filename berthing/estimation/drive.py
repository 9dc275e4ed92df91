"""An estimated ship's screws or pods, with their rudders, sized for its speed in harbour."""

from typing import Any

import numpy as np

from berthing.estimation import regressions
from berthing.estimation.delays import Delays, rate
from berthing.estimation.donor import Donor, filled
from berthing.estimation.particulars import Particulars
from berthing.units import KNOT

Keys = dict[str, Any]
# The Wageningen B4-70 (van Lammeren et al. 1969, second-hand): at rest it drags by this KT for each unit of
# blade area ratio, and at the bollard it gives this share of its thrust astern.
_KT_STOPPED, _ASTERN = 0.43, 0.78
# Our fit to the curves of KVLCC2's and KCS's screws: KT at the bollard and J at no thrust, over the pitch.
_BOLLARD_KT, _IDLE_J, _K2 = 0.45, 1.06, -0.14


def drive(given: Particulars, resistance: float, like: Donor, delays: Delays) -> tuple[Keys, list[str]]:
    """The keys of one screw or pod, so that all of them meet this resistance in N at harbour full ahead."""
    D, rho, wake = given.propeller_diameter_m, like.ship.water_density_kgpm3, regressions.wake(given)
    screw, u, resistance = _curves(given), given.harbour_full_kn * KNOT, resistance / given.propellers
    uP, T = (1 - wake) * u, resistance / (rho * D**2 * (1 - screw["tP"]))
    n = float(np.roots([screw["k0"], screw["k1"] * uP, screw["k2"] * uP**2 - T]).real.max()) / D
    # Pods and controllable pitch take the straight line through the bollard pull and that working point.
    bollard = rho * D**4 * n**2 * screw["k0"] * (1 - screw["tP"])
    line = {"thrust_kN": bollard / 1e3, "zero_thrust_mps": u / (1 - resistance / bollard)}
    steering = {"rate_degps": delays.steering_degps} if delays.steering_degps else {}
    if given.propulsion == "pods":
        return line | rate("rate_kNps", bollard / 1e3, delays.engine_s) | steering, []
    size = {"area_m2": given.rudder_area_m2, "aspect_ratio": given.rudder_aspect_ratio}
    rudder, lent = filled("rudder", size | regressions.rudder_terms(given) | steering, like.rudder)
    own = {"diameter_m": D, "wP0": wake}
    if given.propulsion == "controllable_pitch":
        astern = {"astern_thrust_kN": _ASTERN * given.astern_share**2 * bollard / 1e3}
        own |= rate("rate_pctps", 100.0, delays.engine_s)
        return {"controllable_pitch": own | line | astern, "rudder": rudder}, lent
    n = (given.full_rpm or 60 * n) / 60
    n_astern = (given.card.astern_rpm or 60 * given.astern_share * n) / 60
    own |= screw | rate("rate_rps2", n, delays.engine_s) | {"max_ahead_rps": n, "max_astern_rps": n_astern}
    # The paper's wake law was measured behind a model, whose wake is twice a ship's.
    others = {"reversing_mps": delays.reversing_mps, "Cw": regressions.WAKE_DECAY, "tau": None, "Cp": None}
    propeller, more = filled("propeller", own | others, like.propeller)
    propeller |= like.side_force(D, given.length_m, given.draft_m)
    return {"propeller": propeller, "rudder": rudder}, more + lent


def _curves(given: Particulars) -> dict[str, float]:
    """We assume that a fine, fast hull has more pitch and wider blades, and that tP is 0.6 of the wake."""
    Cb, tP = given.block_coefficient, 0.6 * regressions.wake(given)
    pitch = given.pitch_ratio or float(np.interp(Cb, [0.62, 0.78], [1.0, 0.72]))
    k0, idle = _BOLLARD_KT * pitch, _IDLE_J * pitch
    stopped, astern = _KT_STOPPED * float(np.interp(Cb, [0.62, 0.78], [0.75, 0.5])), _ASTERN * k0 * (1 - tP)
    ahead = {"pitch_ratio": pitch, "tP": tP, "k0": k0, "k1": -k0 / idle - _K2 * idle, "k2": _K2}
    # With sternway the thrust astern ends at a Js of the pitch ratio.
    C7 = max(astern / pitch - (1 - tP) * stopped * pitch, 0.0)
    return ahead | {"KT_stopped": stopped, "C3": -astern, "C6": -astern, "C7": C7, "C10": 0.0}


def mounted(given: Particulars, drive: Keys) -> dict[str, Keys]:
    """Twin screws turn so that one ahead and one astern twist the ship the more: outward, or inward if of
    controllable pitch."""
    offset = given.propeller_offset_m
    sides = {"port": -offset, "starboard": offset} if offset else {"main": 0.0}
    if given.propulsion == "pods":
        pod = {"kind": "azimuth", "x_m": regressions.POD_L * given.length_m, **drive}
        return {f"{side}_pod": pod | {"y_m": y} for side, y in sides.items()}
    screws = {
        side: {"kind": "screw", "x_m": -given.length_m / 2, "y_m": y, **drive} for side, y in sides.items()
    }
    if offset:
        screws["port" if given.propulsion == "fixed_pitch" else "starboard"]["left_handed"] = True
        screws["starboard"]["coupled_to"] = "port" if given.coupled_rudders else None
    return screws
