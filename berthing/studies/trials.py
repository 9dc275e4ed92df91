"""The standard manoeuvres of IMO resolution MSC.137(76), in still air and water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from berthing.scenario.card import Card, Coasting, Telegraph
from berthing.scenario.ship import Ship
from berthing.simulation.manoeuvres import SIDES, Helm
from berthing.simulation.poster import STEP_KN, Entry, entries
from berthing.simulation.schedule import Track
from berthing.simulation.trim import approach_speed, full_ahead, top_speed
from berthing.units import KNOT, Array

# The briskest stop that is believed of a reversing engine, in the terms of MSC/Circ.1053, appendix 3:
# S = A·ln(1 + B) + C lengths, with A for the hull, B the resistance over the thrust astern at full ahead, and
# C the run at half the time that the engine takes to reverse. The figures are our assumptions.
_LEAST_A, _LEAST_B, _REVERSAL_S, _REVERSAL_AT_M = 5.0, 0.6, 60.0, 150.0


@dataclass(frozen=True)
class Trials:
    """`helm` is the actual angle of the steering in each track, in radians and positive to starboard."""

    speed_kn: float
    tracks: dict[str, Track]
    measures: pd.DataFrame
    helm: dict[str, Array]
    warnings: tuple[str, ...] = ()


def run_trials(ship: Ship, speed_kn: float | None = None) -> Trials:
    """From full ahead unless a speed is given. A measure is infinite where the ship never gets there."""
    helm, L = Helm(ship, approach_speed(ship, speed_kn)), ship.length_m
    # The limits are for full scale, where the time to sail a ship length sets them.
    T = min(max(L / helm.speed, 10.0), 30.0)
    tracks = {}
    rows: list[tuple[str, float, float, str]] = []
    for side, sign in SIDES.items():
        tracks[f"turn to {side}"], advance, diameter = helm.turn(sign)
        rows += [
            (f"advance, {side}", advance / L, 4.5, "L"),
            (f"tactical diameter, {side}", diameter / L, 5.0, "L"),
        ]
        tracks[f"10/10 zigzag, {side} first"], small, reach = helm.zigzag(sign * math.radians(10))
        tracks[f"20/20 zigzag, {side} first"], large, _ = helm.zigzag(sign * math.radians(20))
        rows += [
            (f"initial turning, {side}", reach / L, 2.5, "L"),
            (f"10/10 first overshoot, {side}", small[0], 5 + T / 2, "deg"),
            (f"10/10 second overshoot, {side}", small[1], 17.5 + 0.75 * T, "deg"),
            (f"20/20 first overshoot, {side}", large[0], 25.0, "deg"),
        ]
    tracks["crash stop"], reach, _ = helm.crash_stop()
    rows.append(("crash stop track reach", reach / L, 15.0, "L"))
    measures = pd.DataFrame(rows, columns=["measure", "value", "imo_limit", "unit"])
    measures["met"] = measures["value"] <= measures["imo_limit"]
    tracks["coasting"] = helm.coast(_coasting_to(ship, helm.speed / KNOT) * KNOT).track
    angles = {name: helm.angle(track) for name, track in tracks.items()}
    return Trials(
        helm.speed / KNOT, tracks, measures, angles, _doubts_about_stop(ship, helm.speed, reach / L)
    )


def poster_entries(ship: Ship, speed_kn: float, steps: Sequence[float]) -> list[Entry]:
    """All that a poster lists. The card's runs begin at their own speeds, and the others at this one.

    `steps` are the shares of the telegraph for a ship that has none of its own.
    """
    card, actuation = ship.card or Card(), ship.actuation()
    run, shares = (
        {"from_kn": speed_kn},
        dict(zip(Telegraph.model_fields, ship.telegraph or steps, strict=False)),
    )
    usual = {"crash_stop": run, "turning": run, "coasting": run | {"to_kn": _coasting_to(ship, speed_kn)}}
    card = card.replace(**{key: value for key, value in usual.items() if getattr(card, key) is None})
    telegraph = []
    for name, share in shares.items():
        # A force goes as the square of the revolutions.
        order = full_ahead(ship) * (share if actuation.engines else share**2)
        words = (
            f"{60 * order[actuation.engines[0]]:.0f} rpm" if actuation.engines else f"{share**2:.0%} thrust"
        )
        knots, real = top_speed(ship, order) / KNOT, card.orders[name].kn
        telegraph.append(Entry(f"{name.replace('_', ' ')} at {words}", "kn", real, knots, STEP_KN))
    return telegraph + entries(ship, card.replace(telegraph=Telegraph()))


def _coasting_to(ship: Ship, speed_kn: float) -> float:
    to_kn = ship.card.coasting.to_kn if ship.card and ship.card.coasting else Coasting().to_kn
    return min(to_kn, speed_kn / 2)


def _doubts_about_stop(ship: Ship, speed: float, reach: float) -> tuple[str, ...]:
    """Pods and controllable pitch can stop a ship very short, so only fixed-pitch screws are doubted."""
    engines, L = [control for control in ship.controls if control.is_engine], ship.length_m
    reversal = _REVERSAL_S * math.sqrt(min(L / _REVERSAL_AT_M, 1.0))
    least = _LEAST_A * math.log1p(
        _LEAST_B * (speed / max(top_speed(ship), ship.sea_speed_mps or 0.0)) ** 2
    ) + speed * reversal / (2 * L)
    if not engines or reach >= least:
        return ()
    mend = (
        "check the propeller's rate_rps2 and max_astern_rps"
        if all(engine.rate for engine in engines)
        else "its engine reverses at once, so give the propeller a rate_rps2"
        + ", or estimate it with particulars.delays=true" * ship.estimate
    )
    return (
        f"a stop in {reach:.1f} lengths is too good to be true, since a brisk ship with a reversing engine"
        f" needs {least:.1f} from this speed, and plans will brake too late; {mend}",
    )
