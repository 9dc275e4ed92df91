"""Run the paper's studies and set our figures beside its own."""

import subprocess
import sys
from typing import Literal

from berthing.cli.inputs import Invocation, Keys
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.config.compose import compose
from berthing.record import Count


class _Keys(Keys):
    optimizers: tuple[Literal["guided", "cmaes", "cmaes_paper"], ...]
    experiments: tuple[str, ...]
    cmaes_generations: Count | None


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    for name in keys.experiments:
        compose("optimize", [f"experiment={name}"])

    from berthing.studies.paper import write_comparison

    folder = call.make_folder()
    sweeps = {
        (name, str(optimizer)): folder.path / name / optimizer
        for optimizer in keys.optimizers
        for name in keys.experiments
    }
    for (name, optimizer), place in sweeps.items():
        overrides = [
            f"experiment={name}",
            f"optimizer={optimizer}",
            f"figures=[{','.join(keys.figures)}]",
            f"hydra.sweep.dir={place}",
        ]
        if optimizer != "guided":
            overrides += ["optimizer.aid=none"] * (name == "offshore_no_waypoints")
            overrides += [f"optimizer.max_generations={keys.cmaes_generations}"] * bool(
                keys.cmaes_generations
            )
        status = subprocess.run(
            [sys.executable, "-m", "berthing", "sweep", *overrides],
            stdout=subprocess.DEVNULL,
            check=False,
        ).returncode
        if status not in (FEASIBLE, INFEASIBLE):
            return status
    print(write_comparison(sweeps, folder.path, keys.figures), f"folder: {folder}", sep="\n")
    return 0
