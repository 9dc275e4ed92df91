"""`plan.json`."""

import csv
from pathlib import Path
from typing import Any

from berthing.errors import InputError
from berthing.files import read_json, write_json
from berthing.plan.plan import Plan

# Each format only adds keys, whose defaults mean what the earlier formats meant. See `_with_margins`.
FORMAT_VERSION = 4


def plan_to_data(plan: Plan) -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, "feasible": plan.feasible, **plan.model_dump(mode="json")}


def plan_from_data(data: dict[str, Any], path: Path) -> Plan:
    version = data.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(f"{path} has no format_version, so it is not a plan; give a run's plan.json")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} is in format {version} and this berthing reads up to {FORMAT_VERSION}; upgrade berthing"
        )
    try:
        plan = Plan.parse(
            {key: value for key, value in data.items() if key not in ("format_version", "feasible")}
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return plan if version >= 3 else _with_margins(plan)


def _with_margins(plan: Plan) -> Plan:
    """Formats 1 and 2 hold their margins only as the records from which these are worded."""
    found = plan.verification
    margins: dict[str, Any] = {}
    for outline, clearance in (("domain", found.domain_clearance), ("hull", found.hull_clearance)):
        margins |= {f"{outline}_clearance": clearance.margin(outline)} if clearance else {}
    margins |= {"speed_limit": found.speed_margin.margin()} if found.speed_margin else {}
    margins |= found.closing.margins() if found.closing else {}
    return plan.replace(verification={"margins": margins})


def save_plan(plan: Plan, path: str | Path) -> None:
    """Write a plan with its whole scenario, atomically."""
    write_json(Path(path), plan_to_data(plan))


def load_plan(path: str | Path) -> Plan:
    """Read a `plan.json`, or the one in a run folder, with the verdict that it was saved with."""
    file = Path(path).expanduser()
    file = file / "plan.json" if file.is_dir() else file
    plan = plan_from_data(read_json(file, "plan"), file)
    return (
        plan.replace(history_rows=_history(file.with_name("history.csv")))
        if file.name == "plan.json"
        else plan
    )


def _history(path: Path) -> list[dict[str, Any]]:
    """The rows of a run's history. A plan stands without them."""
    try:
        with path.open(newline="", encoding="utf-8") as file:
            return [{key: _cell(text) for key, text in row.items()} for row in csv.DictReader(file)]
    except (OSError, UnicodeError, csv.Error):
        return []


def _cell(text: Any) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except (TypeError, ValueError):
            continue
    return text or None
