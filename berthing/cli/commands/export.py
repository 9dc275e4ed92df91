"""Write a plan in forms to share."""

import shutil
from pathlib import Path
from typing import Literal

import berthing
from berthing.cli.commands.optimize import verdict
from berthing.cli.inputs import Invocation
from berthing.cli.terminal import announce_compiling, say
from berthing.record import Record

_NAMES = {"html": "report", "geojson": "track", "kml": "track", "gif": "animation", "mp4": "animation"}


class _Keys(Record):
    plan: Path
    formats: tuple[Literal["html", "geojson", "kml", "gif", "mp4"], ...]
    folder: Path | None


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    plan = berthing.load_plan(keys.plan)
    folder = keys.folder or (keys.plan if keys.plan.is_dir() else keys.plan.parent)
    lacking = {} if shutil.which("ffmpeg") else {"mp4": "ffmpeg is not installed"}
    if plan.scenario.port.origin is None:
        lacking |= dict.fromkeys(("geojson", "kml"), "the port has no origin")

    from berthing.output.export import write_export
    from berthing.output.replayed import remarks, replayed

    announce_compiling(replay_only=True)
    judged = replayed(plan)
    for ending in keys.formats or _NAMES:
        if ending in lacking and not keys.formats:
            say(f"note: no {ending}, because {lacking[ending]}")
            continue
        write_export(judged, path := folder / f"{_NAMES[ending]}.{ending}")
        print(path)
    say(verdict(judged.feasible, judged))
    if judged.feasible != plan.feasible:
        say("The plan was saved with the opposite verdict. The files show that of its replay.")
    for label, text in remarks(judged):
        say(f"{label:<18}{text}")
    return 0
