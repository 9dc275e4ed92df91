"""A ship as the YAML file that `ship=` takes."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from berthing.files import write_text
from berthing.scenario.ship import Ship

_KEPT_EMPTY = ("windage", "air_draft_m", "length_overall_m", "rate_rps2", "rate_degps", "rate_pctps")


def write_ship(ship: Ship, path: Path, remarks: Iterable[str]) -> None:
    """The `remarks` head the file as comments."""
    fields = _tidied(ship.model_dump(mode="json"))
    body = yaml.safe_dump(fields, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)
    write_text(path, "".join(f"# {line}\n" for remark in remarks for line in remark.splitlines()) + body)


def _tidied(node: Any) -> Any:
    """Without digits that only feign precision, and without empty keys that are seldom overridden."""
    if isinstance(node, dict):
        return {
            key: value
            for key, value in ((key, _tidied(value)) for key, value in node.items())
            if value not in (None, [], {}) or key in _KEPT_EMPTY
        }
    if isinstance(node, list):
        return [_tidied(value) for value in node]
    return float(f"{node:.6g}") if isinstance(node, float) else node
