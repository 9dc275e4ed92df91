"""Orders that are not given above a speed through the water: astern, to a thruster, and to a tug's boat."""

from collections.abc import Iterator
from math import inf, sqrt

import numpy as np

from berthing.conditions import packing
from berthing.conditions.condition import Easing, Finding, Margin, Sampling, Step, Term
from berthing.conditions.interlock import Interlock, all_in_range, nearer_mend
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, U, V
from berthing.kernels.outline import through_water
from berthing.physics.actuators.tunnel import Tunnel
from berthing.simulation.schedule import Schedule, Track
from berthing.units import KNOT, Array


class _BelowSpeed(Interlock):
    """The limit is `practice.<KEY>`. It is on the whole speed, or with `HEADWAY` on that ahead."""

    KEY: str
    NAME: str
    LABEL: str
    ORDERED: str
    HEADWAY = False

    @property
    def limit(self) -> float:
        return self.scenario.practice_speed(getattr(self.scenario.practice, self.KEY) or 0.0)

    def room(self, states: Array) -> Array:
        flow = self._flow(states)
        return self.time_scale * (self.limit - (flow.u if self.HEADWAY else np.hypot(flow.u, flow.v)))

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        figures, field = packing.water(self.scenario)
        figures |= {"limit": self.limit, "seconds": self.time_scale, "headway": self.HEADWAY}
        moving = (NORTH, EAST, PSI, U, V) if self.scenario.current.top_speed else (U, V)
        yield from self._terms(sampling, self.NAME, _margins, figures, moving, field)

    def check(self, schedule: Schedule, track: Track) -> Finding:
        if not (worst := self._worst(schedule, track)):
            return Finding()
        spare, limit = worst[0] / self.time_scale / KNOT, self.limit / KNOT
        speed = f"{limit - spare:.2f} kn {'of headway' if self.HEADWAY else 'through the water'}"
        fault = f"{self.ORDERED} at {speed}, against {limit:.3g} kn,"
        title = f"Speed under the limit while {self.ORDERED}"
        margin = Margin.of(self.LABEL, title, spare, "kn", worst[1], fault)
        return Finding({self.NAME: margin.replace(text=f"at up to {speed}, allowed {limit:.3g} kn")})

    def easings(self) -> Iterator[Easing]:
        if self.ranges:
            finding = (
                f"it needs more speed while {self.ORDERED}; with practice.{self.KEY}=null there is a plan"
            )
            yield Easing({"practice": {self.KEY: None}}, finding)


class AsternHeadway(_BelowSpeed):
    KEY, NAME, LABEL, HEADWAY = "astern_below_kn", "astern_headway", "astern order", True
    ORDERED = "the engine is ordered astern"

    @property
    def ranges(self) -> dict[int, tuple[float, float]]:
        return dict.fromkeys(self.scenario.actuation.engines, (0.0, inf))


class ThrusterSpeed(_BelowSpeed):
    KEY, NAME, LABEL, ORDERED = "thrusters_below_kn", "thruster_speed", "thrusters", "a thruster is ordered"

    @property
    def ranges(self) -> dict[int, tuple[float, float]]:
        actuation = self.scenario.actuation
        drives = [part.drive for part in actuation.mounted if isinstance(part.actuator, Tunnel)]
        return {i: (0.0, 0.0) for i in drives if i is not None and not actuation.controls[i].fixed}


class BoatSpeed(_BelowSpeed):
    KEY, NAME, LABEL, ORDERED = "tugs_below_kn", "boat_speed", "tugs", "a tug works"
    ON_SETTINGS = True

    @property
    def ranges(self) -> dict[int, tuple[float, float]]:
        drives = [boat.drive for boat in self.scenario.actuation.boats if not boat.escorts]
        return {i: (0.0, 0.0) for i in drives if i is not None}


def _margins(p: Fields, step: Step) -> None:
    if all_in_range(step):
        return
    speed = -inf
    for x in (step.before, step.x):
        u, v = through_water(p, step.tables[1], x)
        speed = max(speed, u if p.headway else sqrt(u * u + v * v))
    nearer_mend(p, step, p.seconds * (p.limit - speed))
