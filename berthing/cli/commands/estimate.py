"""Write a ship file from main particulars."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from berthing.cli.inputs import own_keys
from berthing.config.compose import Config
from berthing.config.scenarios import build_ship
from berthing.errors import InputError
from berthing.estimation.particulars import Particulars
from berthing.estimation.ship import estimate_ship
from berthing.output.ship_file import write_ship
from berthing.record import Record


class _Keys(Record):
    particulars: dict[str, Any]
    file: Path | None


def prepare(config: Config) -> Callable[[Path], int]:
    keys, donor = own_keys(_Keys, config), build_ship(config)
    given = Particulars.parse(
        {key: value for key, value in keys.particulars.items() if key != "file_length_m"}, "particulars"
    )
    if keys.file and keys.file.exists():
        raise InputError(f"file: {keys.file} exists already; remove it or choose another name")
    estimate = estimate_ship(given, donor)

    def work(folder: Path) -> int:
        remarks = [
            "AN ESTIMATE from main particulars. Check it with `berthing trials` before trusting its plans.",
            "Hull and rudder: Yoshimura and Masumoto (2012). docs/estimating.md gives the formulas.",
            *(f"WARNING: {warning}" for warning in estimate.warnings),
            f"Borrowed from the {' '.join(donor.name.split())}, whose file explains every key:",
            *(f"  {part}" for part in estimate.borrowed),
        ]
        path = keys.file or folder / "ship.yaml"
        write_ship(estimate.ship, path, remarks)
        print(*remarks, f"file: {path}", sep="\n")
        return 0

    return work
