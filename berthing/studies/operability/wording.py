"""A study's results in the words of its report and its summary."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress

from berthing.config.operability import Choice
from berthing.readers.winds.record import HOUR_S
from berthing.studies.operability.cases import Outcome
from berthing.studies.operability.downtime import BRIDGED_S
from berthing.studies.operability.results import Label, Results
from berthing.tracking.sensors import sensors_for
from berthing.units import KNOT, TONNE_FORCE, bearing, metres

# What stops a stronger wind, and its mark in a table.
CAUSES = {
    "contact": ("C", "too many runs make contact"),
    "did not arrive": ("A", "too many runs do not arrive"),
    "no plan": ("P", "no plan was found"),
    "cannot hold": ("H", "the ship cannot be held at its berth"),
    None: ("+", "nothing was tried, so the true limit may be higher"),
}
LEFT_OUT = (
    "Waves and swell, visibility, ice, and passing ships' suction.",
    "Bank effects, and the tugs' wash against the hull or the quay.",
    "Shelter and eddies from buildings, cranes and moored ships: one wind covers the whole port.",
    "Squalls and shifts: the mean wind, the tide and the current stay as they are through a manoeuvre.",
    "Mooring lines, anchors and the fenders' forces, and whether the ship is safe once moored.",
    "How likely a failure is. The limits are for a ship and tugs that work.",
    "People. An automatic controller follows each plan, and a pilot may need more room or less wind.",
    "Waiting for the tide, for daylight or for a long enough lull, which all add to the downtime.",
)


def knots(speed_mps: float) -> str:
    """Rounded down, so that no wind over a limit is called within it. Models need the tenths."""
    speed = speed_mps / KNOT + 1e-9
    return f"{math.floor(speed)}" if speed >= 5 else f"{math.floor(10 * speed) / 10:g}"


def percent(share: float) -> str:
    """Never 0% or 100% unless it is so."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{share:.0%}" if 0.1 <= share <= 0.99 or share in (0, 1) else f"{share:.1%}"


def tonnes(force_kN: float) -> str:
    force = 1e3 * force_kN / TONNE_FORCE
    return f"{force:.0f}" if force >= 10 else f"{force:.2g}"


def labels(choices: Sequence[Choice]) -> list[Label]:
    """Tugs go by their pull, and by their name too where that does not tell them apart."""
    varied = [len({*own}) > 1 for own in zip(*(one.situation for one in choices), strict=True)]
    pulls, forms = {one.tugs: _tugs(one) for one in choices}, ("current {}", "tide {:g} m", "{}")
    return [
        Label(
            pulls[one.tugs] + f" ({one.tugs})" * (list(pulls.values()).count(pulls[one.tugs]) > 1),
            ", ".join(compress(map(str.format, forms, one.situation), varied)),
        )
        for one in choices
    ]


def _tugs(choice: Choice) -> str:
    pulls = [tonnes(tug.bollard_pull_kN) for tug in choice.scenario.tugs.values()]
    sizes = ", ".join(pulls[:-1]) + f" and {pulls[-1]}" if len({*pulls}) > 1 else "".join(pulls[:1])
    return f"{len(pulls)} tug{'s' * (len(pulls) > 1)} of {sizes} t" if pulls else "no tugs"


def case(from_deg: float | None, outcome: Outcome) -> str:
    where, why = "in calm" if from_deg is None else f"from {bearing(from_deg)}", CAUSES[outcome.cause][1]
    if outcome.limit_mps is None and outcome.above_mps is not None:
        return f"{where}: {knots(outcome.above_mps)} kn, as with weaker tugs; in more, {why}"
    if outcome.limit_mps is None:
        return f"{where}: no go, since even in calm {why}"
    if from_deg is None:
        return f"{where}: go"
    return f"{where}: {knots(outcome.limit_mps)} kn ({outcome.limit_mps:g} m/s); in more, {why}"


def meaning(results: Results) -> str:
    criteria = results.criteria
    return (
        "A limit is the strongest mean wind found in which a verified plan exists, the ship can be held at"
        f" its berth, and at least {100 * criteria.safe_share:g}% of simulated runs arrive safely, with"
        f" {100 * criteria.confidence:g}% confidence for each limit."
    )


def warnings(results: Results) -> tuple[str, ...]:
    own, criteria = [], results.criteria
    limits = [limit for one in results.findings for limit in one.limits]
    if capped := sum(limit.outcome.bound_by == "cap" for limit in limits):
        own.append(
            f"{capped} of {len(limits)} limits are only the strongest wind tried"
            f" (max_mps={criteria.max_mps:g}), and the true ones may be higher"
        )
    if any(not limit.plan and limit.outcome.bound_by == "plan" for limit in limits):
        own.append("where no plan was found in calm, `berthing optimize` on that choice says what it misses")
    own += dict.fromkeys(
        f"at a tide of {one.names['tide_m']:g} m, {one.choice.aground.splitlines()[0]}"
        for one in results.findings
        if one.choice.aground
    )
    if results.outdated:
        own.append("this folder holds results of a version with other rules, which are kept but not used")
    if not results.all_round:
        own.append(
            f"the directions studied leave a gap of {results.widest_gap_deg:g}°,"
            " in which the limit may be lower" + ", so the downtime may be far out" * bool(results.record)
        )
    scenarios = [one.choice.scenario for one in results.afloat]
    if not all(one.alongside for one in scenarios):
        own.append("the plans end off the quay, so coming alongside is not tested; alongside=true adds it")
    if any(one.practice.name == "none" for one in scenarios):
        own.append("the plans keep to no pilot's speeds or orders; practice=pilot makes them")
    if not criteria.turbulence:
        own.append("the runs have no gusts, so the limits are too high for real weather")
    return (*own, *(results.record.warnings if results.record else ()), *_remarks(results, "warnings"))


def notes(results: Results) -> tuple[str, ...]:
    """What was assumed."""
    criteria, record, scenario = results.criteria, results.record, results.afloat[0].choice.scenario
    sensors = sensors_for(criteria.sensors, scenario.ship)
    noise = f"{sensors.position_m:.2g} m, {sensors.heading_deg:.2g}° and {sensors.wind_mps:.2g} m/s of wind"
    off, spread = metres(criteria.start_deviation_m(scenario.ship)), criteria.spread(scenario.ship)
    own = [
        f"winds are means at 10 m, tried in steps of {criteria.resolution_mps:g} m/s; knots are rounded down",
        "a wind lighter than a limit is taken to be no harder; calm and the winds in winds.csv were tried",
        f"gusts have a standard deviation of {criteria.turbulence:.0%} of the mean wind, each coefficient"
        f" of the hull one of {criteria.hull_error:.0%}, and the start one of {off} and"
        f" {criteria.start_error_deg:g}°",
        *([f"each run also draws its ship from the spread in its file: {spread}"] if spread else []),
        "the ship's state is known exactly" if sensors.exact else f"the sensors' noise is {noise}",
        f"a run may be planned anew {criteria.max_replans} times"
        if criteria.max_replans
        else "a run keeps to its first plan, and fails if it falls far behind",
        "a run arrives safely if it ends at its goal in time, gently, and has touched nothing on the way",
        "each limit is confirmed on runs that had no part in choosing it; the confidence allows for chance in"
        " those runs, and not for errors in the model of the ship",
        *_by_choice(results, [_setting(one.choice) for one in results.afloat]),
    ]
    if record:
        own += [
            f"the wind at the berth is taken to be that of the record, {record}",
            *record.notes,
            "each record counts for the time that it stands for",
            "between two directions the lower limit holds, and in a variable wind the lowest of all",
            f"a spell goes on through a gap in the record of up to {BRIDGED_S / HOUR_S:g} h",
        ]
    return (*own, *_remarks(results, "notes"))


def _setting(choice: Choice) -> list[str]:
    scenario = choice.scenario
    tugs = [
        f"{name}, {tonnes(tug.bollard_pull_kN)} t at {metres(tug.x_m)}" for name, tug in scenario.tugs.items()
    ]
    return [
        *[f"the tugs '{choice.tugs}' are, with their places forward of midship: {'; '.join(tugs)}"]
        * bool(tugs),
        f"there is a steady {scenario.current}" if str(scenario.current) else "there is no current",
        f"the plans, and holding at the berth, keep {scenario.reserve:.0%} of each force in reserve",
    ]


def _remarks(results: Results, kind: str) -> list[str]:
    """The notes or the warnings of the scenarios and of all their plans."""
    return _by_choice(
        results,
        [
            [
                *getattr(one.choice.scenario, kind),
                *(
                    text
                    for limit in one.limits
                    if limit.plan
                    for text in getattr(limit.plan.verification, kind)
                ),
            ]
            for one in results.afloat
        ],
    )


def _by_choice(results: Results, remarks: Sequence[Iterable[str]]) -> list[str]:
    """Each remark once, and where it is not true of every choice, with those that it is true of."""
    whose: dict[str, list[str]] = {}
    for findings, texts in zip(results.afloat, remarks, strict=True):
        for text in dict.fromkeys(texts):
            whose.setdefault(text, []).append(str(findings.label))
    everyone = len(results.afloat)
    return [text if len(own) == everyone else f"with {'; '.join(own)}: {text}" for text, own in whose.items()]
