"""What comes of failures in a limiting wind, and what the tugs buy."""

from collections.abc import Sequence

from berthing.errors import InputError
from berthing.plan.plan import Plan
from berthing.record import Record
from berthing.scenario.failures import failures_of
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT

_UNAIDED = "blackout, tugs idle"
_MOMENTS = 24
MEANING = (
    f"Each failure is tried at {_MOMENTS} moments of each limiting plan, and more finely round the worst. A"
    " cell gives the share of the moments that end in contact, and the worst speed. Contact means that no"
    " escape was found, and 'none' is proved by a verified response, in our model, after an assumed delay and"
    " with no anchors. These are consequences, and not probabilities."
)


class Consequence(Record):
    kind: str
    contact_share: float
    impact_mps: float


def kinds_of(scenario: Scenario, names: Sequence[str] | None) -> list[str]:
    """Those that are named, or with None all the usual ones."""
    try:
        return list(
            names
            if names == ()
            else dict.fromkeys(one.kind for one in failures_of(scenario.actuation, names or ()))
        )
    except ValueError as error:
        raise InputError(f"failures: {error}") from None


def consequences(plan: Plan, names: Sequence[str] | None) -> tuple[Consequence, ...]:
    """A blackout is also tried with the tugs giving no help."""
    if not (kinds := kinds_of(plan.scenario, names)):
        return ()
    from berthing.studies.failures.study import failures  # Its kernels are compiled only if it is wanted.

    unaided = (
        {"+".join(["blackout", *plan.scenario.tugs]): _UNAIDED}
        if plan.scenario.tugs and "blackout" in kinds
        else {}
    )
    found = failures(plan, [*unaided, *kinds], every_s=plan.t_f_s / _MOMENTS, ships=0, threads=1)
    titles = unaided | {name: f"tug {name}" for name in plan.scenario.tugs}
    rows = found.worst[["kind", "contact_share", "impact_mps"]].to_numpy().tolist()
    return tuple(
        Consequence(kind=titles.get(kind, kind), contact_share=share, impact_mps=speed)
        for kind, share, speed in rows
    )


def what_tugs_buy(limits: Sequence[Sequence[Consequence]]) -> str:
    """Over all the limiting winds of one choice, or nothing if it has no tugs."""
    idle, helping = (
        [one for own in limits for one in own if one.kind == kind] for kind in (_UNAIDED, "blackout")
    )
    if not idle:
        return ""
    return (
        f"With the tugs idle, a blackout ends {_ending(idle)}. With their help, it ends {_ending(helping)}."
    )


def _ending(winds: Sequence[Consequence]) -> str:
    share, worst = sum(one.contact_share for one in winds) / len(winds), max(one.impact_mps for one in winds)
    if not (share or worst):
        return "in no contact"
    moments = f"{share:.0%} of the moments" if share >= 0.01 else "a few moments"
    return f"in contact from {moments}, at up to {max(worst / KNOT, 0.1):.1f} kn"
