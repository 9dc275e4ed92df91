"""What the commands that read logs share."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from berthing.cli.inputs import Keys
from berthing.cli.terminal import say
from berthing.errors import InputError
from berthing.readers.logs import Log, read_logs
from berthing.readers.tables.keys import TableKeys
from berthing.record import NonNegative, suggest
from berthing.scenario.calibration import WIND_DIRECTION
from berthing.scenario.ship import Ship

if TYPE_CHECKING:
    import pandas as pd

# A gap up to this share of a window is filled in. A window with a longer one is left out.
_BRIDGED_SHARE = 0.1
_MOST_NAMES = 3


class LogKeys(Keys, TableKeys):
    log: Path
    first_s: NonNegative


def load_logs(keys: LogKeys, ship: Ship, window_s: float) -> dict[str, Log]:
    """The logs that hold a whole window. Says what was assumed, skipped or doubted."""
    if not ship.controls:
        raise InputError(f"{ship.name} has no actuators, so no log can drive it; choose another with ship=")
    angles = [WIND_DIRECTION, *(control.key for control in ship.controls if control.is_angle)]
    for key in ship.calibration.offsets.keys() - angles if ship.calibration else ():
        raise InputError(f"ship.calibration.offsets.{key} is no logged angle; {suggest(key, angles)}")
    logs, others = read_logs(keys.log, ship, keys, _BRIDGED_SHARE * window_s)
    short = [name for name, log in logs.items() if not log.windows(keys.first_s, window_s)]
    remarks = {name: [f"note: {text}" for text in log.notes] for name, log in logs.items()}
    for name, log in logs.items():
        if log.wind is not None and not ship.windage:
            remarks[name].append("note: the ship has no windage, so the wind is ignored")
    for line in _merged(remarks):
        say(line)
    if len(short) == len(logs):
        t = logs[short[0]].t
        raise InputError(
            f"{short[0]} lasts {t[-1] - t[0]:g} s in {len(t)} rows and holds no whole window of"
            f" {window_s:g} s; give longer logs, or change first_s or window_s"
        )
    for names, why in ((short, "hold no whole window"), ([file.name for file in others], "are not logs")):
        if names:
            say(f"note: left out, since they {why}: {', '.join(names)}")
    return {name: log for name, log in logs.items() if name not in short}


def log_warnings(logs: Mapping[str, Log]) -> list[str]:
    return _merged({name: [f"WARNING: {text}" for text in log.warnings] for name, log in logs.items()})


def _merged(remarks: Mapping[str, list[str]]) -> list[str]:
    """Each remark once, with the logs of which it holds."""
    if len(remarks) == 1:
        return next(iter(remarks.values()))
    names: dict[str, list[str]] = {}
    for name, texts in remarks.items():
        for text in texts:
            names.setdefault(text, []).append(name)
    return [
        f"{text} ({', '.join(some) if len(some) <= _MOST_NAMES else f'{len(some)} of {len(remarks)} logs'})"
        for text, some in names.items()
    ]


def medians(errors: "pd.DataFrame") -> str:
    """A table of windows' median errors, by the first word of their log's name and then for all."""
    numbers = errors.drop(columns=["log", "t_s"]).fillna(float("inf"))
    kinds = numbers.groupby([re.split(r"[_\s/]", name)[0] for name in errors["log"]])
    table = kinds.median().assign(windows=kinds.size())
    if len(table) > 1:
        table.loc["all logs"] = [*numbers.median(), len(numbers)]
    return table.astype({"windows": int}).to_string(float_format="{:.3f}".format)
