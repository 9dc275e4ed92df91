"""How fast an estimated ship's engines, steering and thrusters answer their orders."""

import math
from typing import NamedTuple

from berthing.estimation.particulars import Particulars
from berthing.units import KNOT

# Our assumptions: the seconds from stop to harbour full.
_RUN_UP_S = {"fixed_pitch": 60.0, "controllable_pitch": 30.0, "pods": 30.0}
# Starting air cannot reverse a diesel that the water still drives hard. We assume that it can from this share
# of the sea speed, and from no more than so many knots.
_REVERSING, _REVERSING_KN = 0.7, 12.0
_THRUSTER_RUN_UP_S = 15.0
# SOLAS II-1/29 asks for 65° in 28 s. Pods slew at 5 to 7.5°/s (Nowicki 2014). Both are second-hand.
_RUDDER_DEGPS, _POD_DEGPS = 2.33, 5.0
# Smaller ships are quicker by Froude similarity. Larger ones are no slower.
_LENGTH_M = 150.0


class Delays(NamedTuple):
    """None is an answer at once."""

    engine_s: float | None
    steering_degps: float | None
    thruster_s: float | None
    reversing_mps: float | None = None

    @classmethod
    def of(cls, given: Particulars) -> "Delays":
        if not given.delays:
            return cls(given.engine_run_up_s, given.steering_rate_degps, None)
        froude = math.sqrt(min(given.length_m / _LENGTH_M, 1.0))
        thrusters = given.bow_thruster, given.stern_thruster, *given.tunnels.values()
        reversing = min(_REVERSING * given.top_kn, _REVERSING_KN) * KNOT
        return cls(
            given.engine_run_up_s or _RUN_UP_S[given.propulsion] * froude,
            given.steering_rate_degps
            or (_POD_DEGPS if given.propulsion == "pods" else _RUDDER_DEGPS) / froude,
            _THRUSTER_RUN_UP_S * froude if any(one and not one.run_up_s for one in thrusters) else None,
            reversing if given.propulsion == "fixed_pitch" else None,
        )

    def __str__(self) -> str:
        parts = (
            self.engine_s and f"the engine takes {self.engine_s:.3g} s from stop to full",
            self.reversing_mps and f"it starts astern only below {self.reversing_mps / KNOT:.3g} kn",
            self.steering_degps and f"the steering turns at {self.steering_degps:.3g}°/s",
            self.thruster_s and f"a thruster takes {self.thruster_s:.3g} s",
        )
        return f"it is assumed that {', '.join(part for part in parts if part)}"


def rate(key: str, most: float, seconds: float | None) -> dict[str, float]:
    """The key of a rate that reaches `most` in that time, if there is one."""
    return {key: most / seconds} if seconds else {}
