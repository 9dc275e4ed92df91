"""A ship fitted to its pilot card and its wheelhouse poster."""

import numpy as np

from berthing.identification.estimation import jacobian, most_probable
from berthing.scenario.card import Card
from berthing.scenario.ship import Ship
from berthing.scenario.spread import QUANTITIES, Spread, scaled
from berthing.simulation.poster import STEP_KN, Entry, bare_drag, entries
from berthing.simulation.trim import top_speed
from berthing.units import KNOT, Array

# The error of a figure is taken to be this share of its aim. Beyond the aim its pull grows no more.
_ERROR = 0.2
# On another day and at another load the ship would repeat a figure only to this share of its aim.
_REPEATED = 0.5
# A real ship sheers as it coasts, which must not be put down to its resistance, so that run has this weight.
_COASTING = 0.1
# A telegraph gives the shape of the resistance curve but not its height. More of that needs more thrust, with
# which a ship turns and stops too well, so it is held within this deviation at full ahead and at sea.
_HEIGHT = 0.06
# A card says nothing of these quantities of the spread, though a fit could abuse them.
_HELD = ("added_mass", "thrusters", "wind")
# What a fit may change besides the others, with the deviation of each one's logarithm.
_DETAILS = {
    ("k0", "pitch_ratio", "C3", "C6"): 0.2,
    ("RL",): 1.0,
    ("RW",): 0.7,
    ("KT_stopped",): 0.2,
    ("reversing_mps",): 0.2,
    ("propeller.rate_rps2", "rate_pctps", "rate_kNps"): 0.2,
    ("gammaP",): 0.3,
    ("gammaN",): 0.3,
    ("Nv",): 0.1,
    ("I",): 0.15,
    ("Nvvr", "Nrrr"): 0.25,
    ("CrN",): 0.35,
}
# A share of each deviation that is wide enough to step over the sampling of a manoeuvre.
_NUDGE = 0.15
# The error, in aims, of a manoeuvre that the ship never completes.
_DIVERGED = 1e3


def fitted_to_card(ship: Ship) -> tuple[Ship, list[Entry], list[str]]:
    """The most probable ship, with its spread narrowed; its figures beside the card's; and what it misses."""
    card, spread = ship.card or Card(), ship.spread or Spread()
    deviations = {QUANTITIES[name]: share for name, share in spread if name not in _HELD} | _DETAILS
    # A ship whose revolutions are not on the card must still make its speed at full ahead.
    unpinned, harbour = not any(one.unit == "kn" for one in _given(ship, card)), top_speed(ship)
    speeds = np.array([harbour, ship.sea_speed_mps or harbour])
    regressed = bare_drag(ship, speeds)

    def changed(z: Array) -> Ship:
        return scaled(ship, dict(zip(deviations, np.exp(z * [*deviations.values()]).tolist(), strict=True)))

    def residuals(own: Ship) -> Array:
        misses = [
            (one.ship - (one.card or 0)) / one.aim * (_COASTING if "coasting" in one.figure else 1)
            for one in _given(own, card)
        ]
        misses += [(top_speed(own) - harbour) / (_ERROR * STEP_KN * KNOT)] if unpinned else []
        errors = np.nan_to_num(misses, nan=_DIVERGED).clip(-_DIVERGED, _DIVERGED)
        softened = np.sign(errors) * np.sqrt(2 * (np.hypot(1, errors) - 1))
        return np.append(softened / _ERROR, np.log(bare_drag(own, speeds) / regressed) / _HEIGHT)

    if _given(ship, card):
        z, every = np.zeros(len(deviations)), np.arange(len(QUANTITIES))
        best = changed(most_probable(lambda x: residuals(changed(x)), z, np.arange(len(z)), nudge=_NUDGE))
        slopes = jacobian(lambda x: residuals(spread.applied(best, x)), 0.0 * every, every, _NUDGE)
        slopes = slopes[: -len(speeds)] * _ERROR / _REPEATED * [name not in _HELD for name in QUANTITIES]
        ship = best.replace(spread=spread.narrowed(slopes.T @ slopes))
    found = _given(ship, card)
    warnings = _shortfalls(ship, card, found)
    return ship.replace(doubts=[*ship.doubts, *warnings]), found, warnings


def _given(ship: Ship, card: Card) -> list[Entry]:
    return [one for one in entries(ship, card) if one.card]


def _shortfalls(ship: Ship, card: Card, found: list[Entry]) -> list[str]:
    missed = [f"{one.figure}, {one.ship:.4g} {one.unit} against {one.card:g}" for one in found if one.missed]
    revolutions = card.astern_rpm or any(step.rpm for step in card.orders.values())
    unused = {
        "sea_speed.kW is not used without sea_speed.kn": card.sea_speed.kW and not card.sea_speed.kn,
        "thruster_turn_degpmin is not used without a bow_thruster": card.thruster_turn_degpmin
        and not ship.bow_thruster,
        "rpm are not used without a screw of fixed pitch": revolutions and not ship.actuation().engines,
    }
    return [f"its card could not be matched in: {'; '.join(missed)}"] * bool(missed) + [
        f"its card's {words}" for words, applies in unused.items() if applies
    ]
