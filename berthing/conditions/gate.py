"""With `problem.exit=gate`, a departure ends as it crosses the gate, on its course and at its speed."""

import math
from collections.abc import Iterator
from math import cos, sin, sqrt

from berthing.conditions.condition import Condition, Finding, Margin, Sampling, Step, Term
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, U, V
from berthing.scenario.gate import crossing
from berthing.simulation.schedule import Schedule, Track
from berthing.units import KNOT, metres

# Our assumptions: how far abeam of the entrance the midship may cross, and how far off the outward course.
_ABEAM_B, _COURSE_DEG = 0.5, 5.0


class Gate(Condition):
    """The scenario's `tolerances` hold the rate of turn."""

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        scenario = self.scenario
        north, east, heading, speed, *_ = scenario.goal
        figures = {
            "north": north,
            "east": east,
            "heading": heading,
            "speed": speed,
            "beyond": scenario.problem.tolerance.position_m,
            "abeam": _ABEAM_B * scenario.ship.breadth_m,
            "tan_course": math.tan(math.radians(_COURSE_DEG)),
            "seconds": 2 * self.time_scale,
        }
        yield Term("gate", _margins, figures, reads=(NORTH, EAST, PSI, U, V), groups=7, span="track")

    def check(self, schedule: Schedule, track: Track) -> Finding:
        scenario, t_f = self.scenario, schedule.t_f
        beyond, abeam, course, speed = map(float, crossing(scenario.port, track.states[-1]))
        farthest, widest = scenario.problem.tolerance.position_m, _ABEAM_B * scenario.ship.breadth_m
        degrees, knots, slowest = abs(math.degrees(course)), speed / KNOT, scenario.problem.exit_speed_kn
        side = "starboard" if abeam > 0 else "port"
        found = {
            "line": (
                f"{metres(abs(beyond))} {'short of' if beyond < 0 else 'past'} the gate",
                f"up to {metres(farthest)} past it",
                min(beyond, farthest - beyond),
                "m",
            ),
            "offset": (
                f"{metres(abs(abeam))} to {side} of the entrance",
                f"within {metres(widest)}",
                widest - abs(abeam),
                "m",
            ),
            "course": (f"{degrees:.2f}° off course", f"within {_COURSE_DEG:g}°", _COURSE_DEG - degrees, "°"),
            "speed": (f"at {knots:.2f} kn", f"{slowest:.3g} kn or more", knots - slowest, "kn"),
        }
        return Finding(
            {
                f"gate_{key}": Margin(
                    label=f"gate: {key}",
                    text=f"{value}, allowed {required}",
                    title=f"At the gate: {key}",
                    value=value,
                    required=required,
                    least=least,
                    unit=unit,
                    t_s=t_f,
                    fault=None if least >= 0 else f"the ship ends {value}, and must end {required}",
                )
                for key, (value, required, least, unit) in found.items()
            }
        )


def _margins(p: Fields, step: Step) -> None:
    """The course is kept by a cone round the outward velocity, which stays smooth as the speed falls."""
    x, out, c, s = step.x, step.out, cos(p.heading), sin(p.heading)
    north, east, turned = x[NORTH] - p.north, x[EAST] - p.east, x[PSI] - p.heading
    beyond, abeam = north * c + east * s, east * c - north * s
    outward, across = x[U] * cos(turned) - x[V] * sin(turned), x[U] * sin(turned) + x[V] * cos(turned)
    out[0], out[1] = beyond, p.beyond - beyond
    out[2], out[3] = p.abeam - abeam, p.abeam + abeam
    out[4] = p.seconds * (p.tan_course * outward - across)
    out[5] = p.seconds * (p.tan_course * outward + across)
    out[6] = p.seconds * (sqrt(outward * outward + across * across) - p.speed)
