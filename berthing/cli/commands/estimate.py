"""Write a ship file from main particulars."""

from pathlib import Path
from typing import Any

from berthing.cli.inputs import Invocation
from berthing.cli.terminal import announce_compiling, say
from berthing.config.scenarios import build_ship
from berthing.errors import InputError
from berthing.estimation.inherited import inheritance_warnings
from berthing.estimation.ship import estimate_ship
from berthing.estimation.thrust import thrust_from_power
from berthing.estimation.types import completed
from berthing.output.ship_file import write_ship
from berthing.record import Record

_AT_ONCE = "Note: the engine and the steering answer at once; particulars.delays=true gives them delays."


class _Keys(Record):
    particulars: dict[str, Any]
    file: Path | None


def run(call: Invocation) -> int:
    keys, donor = call.keys(_Keys), build_ship(call.config)
    fields, notes = thrust_from_power(keys.particulars, "particulars")
    fields.pop("file_length_m", None)
    inherited = inheritance_warnings(fields, fields.pop("origins", {}))
    given, assumed, guesses = completed(fields)
    if keys.file and keys.file.exists():
        raise InputError(f"file: {keys.file} exists already; remove it or choose another name")
    estimate = estimate_ship(given, donor, [*notes, *assumed], [*inherited, *guesses])
    folder = call.make_folder()
    ship, warnings, comparison = estimate.ship, list(estimate.warnings), []
    if ship.card:
        from berthing.identification.card import fitted_to_card
        from berthing.output.tables import poster_table

        announce_compiling(replay_only=True)
        say("Fitting the ship to its card.")
        ship, entries, missed = fitted_to_card(ship)
        warnings += missed
        comparison = [poster_table(entries).to_string(index=False)] if entries else []
    remarks = [
        "AN ESTIMATE from main particulars. Check it with `berthing trials` before trusting its plans.",
        "Hull: Yoshimura and Masumoto (2012), and Holtrop (1984). docs/ships.md gives the formulas.",
        *(f"WARNING: {warning}" for warning in warnings),
        *(f"Note: {note}." for note in ship.assumed),
        f"Tracked runs draw it with these doubts: {ship.spread}.",
        *([] if ship.actuation().rate_limited else [_AT_ONCE]),
        f"Borrowed from the {' '.join(donor.name.split())}, whose file explains every key:",
        *(f"  {part}" for part in estimate.borrowed),
        *comparison,
    ]
    path = keys.file or folder.path / "ship.yaml"
    write_ship(ship, path, remarks)
    print(*remarks, f"file: {path}", sep="\n")
    return 0
