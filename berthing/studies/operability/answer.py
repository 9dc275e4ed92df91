"""What a study opens with: a sentence for each manoeuvre, and the facts that those hold for."""

from collections.abc import Iterator

import numpy as np

from berthing.physics.actuators.azimuth import Azimuth
from berthing.physics.actuators.tunnel import Tunnel
from berthing.scenario.ship import Ship
from berthing.simulation.forces import actuator_forces
from berthing.simulation.model import pack_model
from berthing.studies.operability.results import Findings, Results
from berthing.studies.operability.wording import knots, percent, tonnes
from berthing.units import KNOT, bearing

_MOST_DIRECTIONS = 6


def sentences(results: Results) -> str:
    """Of several currents and tides, each choice of tugs is given in its hardest."""
    scenario = results.afloat[0].choice.scenario
    said: list[str] = []
    for inbound in dict.fromkeys(one.choice.scenario.inbound for one in results.afloat):
        by_tugs: dict[str, list[Findings]] = {}
        for one in results.afloat:
            if one.choice.scenario.inbound == inbound:
                by_tugs.setdefault(one.choice.tugs, []).append(one)
        verb = "berth" if inbound else "leave"
        *others, last = (_clause(own, verb, results.all_round) for own in by_tugs.values())
        clauses = ", ".join([*others, f"and {last}" if others else last])
        said.append(f"It {clauses}." if said else f"At {scenario.port.name}, {scenario.ship.name} {clauses}.")
    if dry := sorted({one.names["tide_m"] for one in results.findings if one.choice.aground}):
        said.append(f"It has no water at a tide of {' or '.join(f'{tide:g} m' for tide in dry)}.")
    return " ".join(said)


def _clause(situations: list[Findings], verb: str, all_round: bool) -> str:
    """The downtime is given only where the directions are close enough for it to mean much."""
    hardest = min(situations, key=lambda one: one.lowest.mps if one.lowest.plan else -1)
    current, tide_m, _ = hardest.choice.situation
    currents, tides, _ = ({*own} for own in zip(*(one.choice.situation for one in situations), strict=True))
    when = " and ".join(
        [f"the current '{current}'"] * (len(currents) > 1) + [f"a tide of {tide_m:g} m"] * (len(tides) > 1)
    )
    if not (lowest := hardest.lowest).plan:
        aided = f"with {hardest.label.tugs}" + f" in {when}" * bool(when)
        return f"should not {verb} {aided}, even in calm ({lowest.outcome.cause})"
    capped = lowest.outcome.bound_by == "cap"
    wind = f"in {'at least' if capped else 'up to'} {knots(lowest.mps)} kn" if lowest.mps else "only in calm"
    asides = ["no more was tried"] * capped + [f"least in {when}"] * bool(when and not capped)
    if all_round and hardest.record:
        asides.append(f"no go {percent(hardest.downtime[-1]['share'])} of the time")
    return f"can {verb} {wind} with {hardest.label.tugs}" + f" ({'; '.join(asides)})" * bool(asides)


def basis(results: Results) -> tuple[tuple[str, str], ...]:
    """Labelled lines, for a reviewer to check against the real ship and port."""
    scenario, directions = results.afloat[0].choice.scenario, results.findings[0].directions
    ship, windage = scenario.ship, scenario.ship.windage
    assert windage
    whence = ", ".join(map(bearing, directions))
    if len(directions) > _MOST_DIRECTIONS:
        whence = f"{len(directions)} directions" + " all round" * results.all_round
    return (
        ("wind", f"the mean at 10 m, from {'the worst of ' * (len(directions) > 1)}{whence}"),
        ("tide", _tide(results)),
        (
            "draught",
            f"{ship.draft_m:.3g} m, for a ship of {ship.outline_length_m:.4g} by {ship.breadth_m:.3g} m",
        ),
        ("windage area", f"{windage.AL_m2:,.4g} m² from the side and {windage.AT_m2:,.4g} m² from ahead"),
        ("thrusters", ", ".join(_thrusters(ship)) or "none"),
        ("ship's model", _standing(results)),
    )


def _standing(results: Results) -> str:
    ship = results.afloat[0].choice.scenario.ship
    if ship.at_model_scale:
        return "at model scale: it has a tank model's resistance and thrust, so it turns and stops too well"
    source = "an estimate from main particulars" if ship.estimate else "as in its file"
    source = "fitted to its pilot card" if ship.card else "fitted to its logs" if ship.calibration else source
    costs = [one.cost_of_doubt_mps for one in results.afloat if one.certain_mps is not None]
    if not costs:
        return source
    cost = f"up to {max(costs) / KNOT:.2g} kn" if max(costs) else "nothing that this study could detect"
    return f"{source}; the doubt in it costs the lowest limit {cost}"


def _tide(results: Results) -> str:
    port, least = results.afloat[0].choice.scenario.port, results.least_tide_m
    if port.needed_m is None:
        return f"not studied; the water is {f'{port.depth_m:g} m' if port.depth_m else 'taken as'} deep"
    tides = ", ".join(dict.fromkeys(f"{one.names['tide_m']:g} m" for one in results.findings))
    needs = (
        f"; the ship has water from a tide of {least:g} m" if least else "; the ship has water at the datum"
    )
    return f"{tides} above chart datum{needs * (least is not None)}"


def _thrusters(ship: Ship) -> Iterator[str]:
    """Each with its greatest force at rest."""
    actuation = ship.actuation()
    forces = actuator_forces(pack_model(ship), np.zeros(6), actuation.limits())
    for part, force in zip(actuation.mounted, forces, strict=True):
        most = np.hypot(force[:, 0], force[:, 1]).max() / 1e3
        if isinstance(part.actuator, Tunnel | Azimuth) and most:
            yield f"{part.name.replace('_', ' ')} of {tonnes(most)} t"
