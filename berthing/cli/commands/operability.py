"""Find in what wind, with which tugs and how often a berth can be used."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hydra.types import RunMode
from omegaconf import DictConfig

from berthing.cli.folders import sweep_folder
from berthing.cli.quoting import quoted
from berthing.cli.status import FEASIBLE, INFEASIBLE, INTERRUPTED
from berthing.cli.terminal import announce_compiling, on_signals, progress, say
from berthing.config.compose import command_hydra, explained

if TYPE_CHECKING:
    from berthing.studies.operability.cases import Case
    from berthing.studies.operability.study import Operability

_HYDRA_KEY = re.compile(r"[+~]*hydra[./]")


def run(overrides: list[str], config_dir: str | None) -> int:
    from berthing.studies.operability.study import Study

    own = [text for text in overrides if not _HYDRA_KEY.match(text)]
    study = Study(own, {}, config_dir)
    launcher = _launcher([text for text in overrides if text not in own], study.options.threads)
    folder = Path(sweep_folder(own, config_dir).replace("/sweeps/", "/operability/"))
    with command_hydra("command", config_dir) as hydra, explained("command", launcher, config_dir):
        composed = hydra.compose_config("command", launcher, RunMode.RUN).hydra
    for kind in ("sweep", "run"):
        if any(text.startswith(f"hydra.{kind}.dir=") for text in launcher):
            folder = Path(composed[kind].dir)
    announce_compiling()
    say(f"Studying into {folder}")
    try:
        with on_signals(), progress() as show:
            result = study.run(folder, show, partial(_launch, launcher, config_dir, folder))
    except KeyboardInterrupt:
        say("Interrupted. The same command goes on from the cases that are finished.")
        return INTERRUPTED
    _print(result, folder)
    return FEASIBLE if result.table["limit_mps"].notna().any() else INFEASIBLE


def _launcher(overrides: list[str], threads: int) -> list[str]:
    """Unless the user names a launcher, one case goes to each core."""
    if any(text.startswith("hydra/launcher=") for text in overrides):
        return overrides
    return ["hydra/launcher=joblib", f"hydra.launcher.n_jobs={threads}", *overrides]


def _launch(launcher: list[str], config_dir: str | None, folder: Path, cases: Sequence["Case"]) -> None:
    logs = quoted(f"hydra.sweep.dir={folder / '.jobs'}")
    overrides = [*launcher, logs, "hydra.output_subdir=null", f"+case=range({len(cases)})"]
    with command_hydra("command", config_dir) as hydra:
        hydra.multirun("command", partial(_job, cases), overrides)


def _job(cases: Sequence["Case"], config: DictConfig) -> None:
    cases[config.case]()


def _print(result: "Operability", folder: Path) -> None:
    from berthing.studies.operability.wording import knots

    table = result.table.assign(
        limit_kn=[knots(speed) if speed >= 0 else "no go" for speed in result.table["limit_mps"]],
        no_go=result.table["no_go"].fillna("not tried"),
    )
    varied = [key for key in ("current", "tide_m", "maneuver") if table[key].nunique() > 1]
    columns = ["tugs", *varied, "from_deg", "limit_kn", "limit_mps", "no_go", "hold_mps"]
    table = table[columns].rename(columns={"no_go": "in_more_wind"})
    print(table.to_string(index=False, float_format="{:.3g}".format, na_rep="-"))
    print(f"\n{result.answer}\n")
    lines = [*result.basis, *(("warning", text) for text in result.warnings)]
    for label, text in (*lines, ("report", folder / "report.html"), ("folder", folder)):
        print(f"{label:<18}{text}")
