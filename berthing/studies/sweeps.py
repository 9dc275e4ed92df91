"""Sweep folders as tables."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from berthing.errors import InputError
from berthing.files import read_json
from berthing.output.tables import write_csv
from berthing.plan.plan import Plan
from berthing.plan.storage import load_plan

_SETTING = ["port", "ship", "maneuver", "domain", "wind_mps", "wind_from_deg", "optimizer"]
_RESULT = [
    "seed",
    "status",
    "feasible",
    "t_f_s",
    "total_s",
    "objective",
    "collision",
    "domain_clearance_m",
    "hull_clearance_m",
    "energy_kwh",
    "evaluations",
    "seconds",
    "first_feasible_seconds",
    "error",
    "plan",
    "warnings",
    "notes",
]
STATISTICS = ["min", "max", "q1", "median", "q3", "mean", "std"]
_SET_ASIDE = re.compile(r"earlier-\d+")


def load_sweep(folder: str | Path) -> pd.DataFrame:
    """One row for each trial under a folder, with a column for each overridden key.

    `status` is feasible, infeasible, interrupted, failed or unfinished. `plan` is a path from the folder.
    `warnings` and `notes` have a line for each of the plan's.
    """
    folder = Path(folder).expanduser()
    found = {path.parent for name in ("plan.json", "trial.json") for path in folder.rglob(name)}
    trials = [path for path in found if not _SET_ASIDE.fullmatch(path.name) or path == folder]
    if not trials:
        raise InputError(f"{folder} holds no trials; give the folder that a sweep printed")
    trials.sort(key=lambda path: [(len(part), part) for part in path.parts])
    table = pd.DataFrame([_row(trial, folder) for trial in trials])
    overridden = [name for name in table if name not in ("trial", *_SETTING, *_RESULT)]
    return table.reindex(columns=["trial", *_SETTING, *overridden, *_RESULT])


def _row(trial: Path, folder: Path) -> dict[str, Any]:
    row: dict[str, Any] = {
        "trial": trial.relative_to(folder).as_posix(),
        "status": "unfinished",
        "feasible": False,
    }
    try:
        record = read_json(trial / "trial.json", "trial record") if (trial / "trial.json").exists() else {}
        row |= dict(_override(text) for text in record.get("overrides", ()))
        if record.get("error"):
            return row | {"status": "failed", "error": record["error"]}
        if (trial / "plan.json").exists():
            # The name that was typed says more than the one in the file, and is all that a failed trial has.
            typed = {key: row[key] for key in ("port", "ship", "optimizer") if key in row}
            row |= (
                _describe(load_plan(trial))
                | typed
                | {"plan": (trial / "plan.json").relative_to(folder).as_posix()}
            )
    except InputError as error:
        row |= {"status": "failed", "error": str(error)}
    return row


def _override(text: object) -> tuple[str, object]:
    key, _, value = str(text).partition("=")
    for kind in (int, float):
        try:
            return key.lstrip("+"), kind(value)
        except ValueError:
            continue
    return key.lstrip("+"), value


def _describe(plan: Plan) -> dict[str, Any]:
    scenario, search, verification = plan.scenario, plan.search, plan.verification
    domain, hull = verification.domain_clearance, verification.hull_clearance
    return {
        "port": scenario.port.name,
        "ship": scenario.ship.name,
        "maneuver": scenario.maneuver,
        "domain": scenario.domain,
        "wind_mps": scenario.wind.speed_mps,
        "wind_from_deg": scenario.wind.from_deg,
        "status": "interrupted" if search.interrupted else "feasible" if plan.feasible else "infeasible",
        "feasible": plan.feasible,
        "t_f_s": plan.t_f_s,
        "total_s": plan.total_s,
        "objective": plan.objective,
        "collision": plan.collision,
        "domain_clearance_m": domain and domain.min_m,
        "hull_clearance_m": hull and hull.min_m,
        "energy_kwh": verification.energy_kwh,
        "warnings": "\n".join(verification.warnings),
        "notes": "\n".join(verification.notes),
        **search.model_dump(
            include={"optimizer", "seed", "evaluations", "seconds", "first_feasible_seconds"}
        ),
    }


def _quantities(sweep: pd.DataFrame) -> dict[str, str]:
    """Each column's name in the statistics. t_f with the costs is among them only where there are some."""
    costs = "total_s" in sweep and (sweep["total_s"] > sweep["t_f_s"]).any()
    return {"t_f_s": "t_f_s", **({"total_s": "total_s"} if costs else {}), "objective": "J", "collision": "C"}


def sweep_statistics(sweep: pd.DataFrame) -> pd.DataFrame:
    """The paper's table over the seeds of each setting.

    t_f is over the feasible plans; J and C are over all plans.
    """
    own = [name for name in sweep.columns if name not in ("trial", *_RESULT, "threads", "figures")]
    # Columns read from plans are empty for a failed trial, so typed keys tell settings apart where there
    # are any.
    planned = sweep[sweep["plan"].notna()]
    typed = [name for name in own if name not in _SETTING or sweep[name].notna().all()]
    keys = [name for name in typed if sweep[name].nunique(dropna=False) > 1]
    for name in own:
        groups = planned.groupby(keys, dropna=False)[name] if keys else planned.groupby(lambda _: 0)[name]
        if name not in keys and (groups.nunique() > 1).any():
            keys.append(name)
    rows = []
    for values, trials in sweep.groupby(keys, dropna=False, sort=False) if keys else [((), sweep)]:
        setting = dict(zip(keys, values, strict=True)) | {
            "trials": len(trials),
            "feasible_share": trials["feasible"].mean(),
        }
        for column, quantity in _quantities(sweep).items():
            data = (trials[trials["feasible"]] if column.endswith("_s") else trials)[column].astype(float)
            described = data.describe().rename({"25%": "q1", "50%": "median", "75%": "q3"})
            rows.append(setting | {"quantity": quantity} | dict(described[STATISTICS]))
    return pd.DataFrame(rows)


def write_summary(folder: Path) -> str:
    """Write `summary.csv` and `statistics.csv`, and return what to show of them."""
    sweep = load_sweep(folder)
    shown = statistics = sweep_statistics(sweep)
    write_csv(sweep, folder / "summary.csv")
    write_csv(statistics, folder / "statistics.csv")
    if statistics["trials"].max() == 1:
        setting = statistics.columns[: list(statistics).index("trials")]
        names = _quantities(sweep)
        shown = sweep[["trial", *setting, "status", *names]].rename(columns=names)
    return "\n".join(
        [shown.to_string(index=False, float_format="{:.6g}".format, na_rep="-"), *_remarks(sweep)]
    )


def _remarks(sweep: pd.DataFrame) -> Iterator[str]:
    """Each note and warning once, with its trials unless every plan has it."""
    planned = sweep[sweep["plan"].notna()]
    for kind in ("note", "warning"):
        trials = defaultdict(list)
        for trial, texts in zip(planned["trial"], planned[f"{kind}s"], strict=True):
            for text in texts.splitlines():
                trials[text].append(trial)
        for text, own in trials.items():
            which = f" (trial{'s' * (len(own) > 1)} {', '.join(own)})" if len(own) < len(planned) else ""
            yield f"{kind}{which}: {text}"
