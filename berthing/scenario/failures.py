"""What can fail on a ship, and what a failure does to its controls."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field, InstanceOf, model_validator

from berthing.record import NonNegative, Positive, Record
from berthing.scenario.actuation import Actuation
from berthing.units import Array

# A list of one may be written without its brackets.
_Names = Annotated[tuple[str, ...], BeforeValidator(lambda own: [own] if isinstance(own, str) else own or ())]
_ENGINES = ("screw", "azimuth")


class Emergency(Record):
    """Which failures are tried, how long the crew takes to respond, and how long the ship is followed."""

    failures: _Names = ()
    delay_s: NonNegative = 30.0
    horizon_s: Annotated[Positive, Field(le=7200)] = 600.0

    @model_validator(mode="after")
    def _has_time_to_respond(self) -> "Emergency":
        if self.delay_s >= self.horizon_s:
            raise ValueError("delay_s leaves no time to respond; make it less than horizon_s")
        if 0 < self.delay_s < self.horizon_s / 1000:
            raise ValueError("delay_s is under a thousandth of horizon_s; raise it, or give 0")
        return self


@dataclass(frozen=True, eq=False)
class Branches:
    """The responses that a search for a fail-safe plan is given.

    By the failure's name, they are the poses [moment] at which it is branched, and [moment, stage, control].
    The search keeps `spare_m` more than its usual margin, and may touch `leeway` m/s too fast.
    """

    responses: Mapping[str, tuple[Array, Array]]
    spare_m: float
    leeway: float


class Failsafe(Emergency):
    """Each failure, at any moment, must have a response that touches at no more than `impact_kn`.

    `branches` are what a search has learned of the responses, and are never saved.
    """

    impact_kn: NonNegative
    branches: InstanceOf[Branches] | None = Field(default=None, exclude=True, repr=False)


def _set_keys(keys: Any) -> Any:
    if not isinstance(keys, Mapping):
        return keys
    return {key: value for key, value in keys.items() if value is not None} or None


# The config lists its keys as nulls, so that each can be overridden alone.
MaybeFailsafe = Annotated[Failsafe | None, BeforeValidator(_set_keys)]


class Failure(NamedTuple):
    """The drives that it stops and the angles that it jams, as places among the controls.

    An angle jams where it is, unless `run_to` pairs it with a limit in radians.
    """

    name: str
    stopped: tuple[int, ...] = ()
    jammed: tuple[int, ...] = ()
    run_to: tuple[tuple[int, float], ...] = ()

    @property
    def kind(self) -> str:
        return "+".join(part.partition(":")[0] for part in self.name.split("+"))

    def joined(self, other: "Failure") -> "Failure":
        stopped, jammed, run_to = self.stopped + other.stopped, self.jammed + other.jammed, self.run_to
        return Failure(f"{self.name}+{other.name}", stopped, jammed, run_to + other.run_to)

    def working(self, actuation: Actuation) -> list[int]:
        lost = (*self.stopped, *self.jammed)
        return [i for i, control in enumerate(actuation.controls) if i not in lost and not control.fixed]

    def applied(self, actuation: Actuation, actual: Array, orders: Array) -> tuple[Array, Array]:
        """Rows of the actuators' actual values and of their orders, just after it."""
        instant = [not control.rate for control in actuation.controls]
        actual, orders = np.where(instant, orders, actual), orders.copy()
        stopped, jammed = list(self.stopped), list(self.jammed)
        actual[:, stopped] = orders[:, stopped] = 0.0
        orders[:, jammed] = actual[:, jammed]
        for control, limit in self.run_to:
            orders[:, control] = limit
        return actual, orders


def failures_of(actuation: Actuation, names: Sequence[str] = ()) -> list[Failure]:
    """The cases of these names, and by default all but `hard_over`. Raises ValueError for any other name.

    Names that are joined by + fail together.
    """
    known = list(_possible(actuation))

    def named(name: str) -> list[Failure]:
        if cases := [one for one in known if name in (one.name, one.kind) or one.name == f"engine:{name}"]:
            return cases
        words = ", ".join(dict.fromkeys(word for case in known for word in (case.kind, case.name)))
        raise ValueError(f"this ship has no '{name}' that could fail; choose from {words}")

    chosen = (reduce(Failure.joined, own) for name in names for own in product(*map(named, name.split("+"))))
    return list(dict.fromkeys(chosen)) or [case for case in known if not case.run_to]


def _possible(actuation: Actuation) -> Iterator[Failure]:
    """Where a ship has several engines or rudders, each case bears the part's name after a colon."""
    controls = actuation.controls
    driven = [(p, p.drive) for p in actuation.mounted if p.drive is not None and not controls[p.drive].fixed]
    aboard = [part for part in actuation.mounted if part.actuator.ABOARD]
    if drives := tuple(drive for part, drive in driven if part.actuator.ABOARD):
        yield Failure("blackout", drives, tuple(part.angle for part in aboard if part.angle is not None))
    engines = [(part, drive) for part, drive in driven if part.actuator.kind in _ENGINES]
    for part, drive in engines:
        yield Failure("engine" + f":{part.name}" * (len(engines) > 1), (drive,))
    rudders = [i for i, control in enumerate(controls) if control.is_rudder and not control.fixed]
    for i in rudders:
        which = f":{controls[i].key.removesuffix('_deg')}" * (len(rudders) > 1)
        yield Failure(f"rudder{which}", jammed=(i,))
        for side, limit in zip(("to_port", "to_starboard"), actuation.limits()[:, i].tolist(), strict=True):
            yield Failure(f"hard_over{which}:{side}", jammed=(i,), run_to=((i, limit),))
    for part, drive in driven:
        if (part, drive) not in engines:
            yield Failure(part.name, (drive,), () if part.angle is None else (part.angle,))
