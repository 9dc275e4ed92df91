"""Write a ship file from main particulars."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from berthing.cli.inputs import own_keys
from berthing.config.compose import Config
from berthing.config.scenarios import build_ship
from berthing.errors import InputError
from berthing.files import write_text
from berthing.record import Record
from berthing.studies.estimate import Particulars, estimate_ship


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
            "Hull and rudder: Yoshimura and Masumoto (2012). docs/ships.md gives the formulas.",
            *(f"WARNING: {warning}" for warning in estimate.warnings),
            f"Borrowed from the {' '.join(donor.name.split())}, whose file explains every key:",
            *(f"  {part}" for part in estimate.borrowed),
        ]
        body = yaml.safe_dump(
            _rounded(estimate.ship.model_dump(mode="json")),
            sort_keys=False,
            allow_unicode=True,
            default_flow_style=None,
            width=110,
        )
        path = keys.file or folder / "ship.yaml"
        write_text(path, "".join(f"# {line}\n" for line in remarks) + body)
        print(*remarks, f"file: {path}", sep="\n")
        return 0

    return work


def _rounded(node: Any) -> Any:
    """More digits would only feign precision."""
    if isinstance(node, dict):
        return {key: _rounded(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_rounded(value) for value in node]
    return float(f"{node:.6g}") if isinstance(node, float) else node
