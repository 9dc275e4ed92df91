"""Each optimizer by its name, and the compiling of the kernels that they share."""

from importlib import import_module

import numpy as np

from berthing.kernels.feedback import correct, track_regulator
from berthing.kernels.following import follow
from berthing.kernels.jit import is_cached
from berthing.kernels.penalty import score
from berthing.kernels.rollout import replay
from berthing.kernels.sqp import minimise
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.interface import Search, Task
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.optimizers.settings import Settings
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import Objective
from berthing.simulation.replay import Replay

_loaded: set[str] = set()


def search(settings: Settings, task: Task) -> Search:
    """The optimizer `name` is the function `search` of `optimizers/<name>/search.py`."""
    return import_module(f"berthing.optimizers.{settings.name}.search").search(settings, task)


def needs_compiling(replay_only: bool) -> bool:
    kernels = (replay,) if replay_only else (replay, follow, minimise)
    return not all(map(is_cached, kernels))


def load_kernels(scenario: Scenario, settings: Settings) -> None:
    """Compile a search's kernels or read them from the cache, so that its clock does not run meanwhile."""
    if settings.name in _loaded:
        return
    problem = Shooting(scenario, substeps=1)
    sqp = Sqp(problem, problem.lower.clip(min=0)).run(1.0, steps=0)
    schedule, (z, track, *_) = problem.decode(sqp.point.z), sqp.point
    effort = np.ones(1 + problem.width * (len(track) - 1))
    regulator = track_regulator(problem.transcription, problem.programme.targets, z, track, effort)
    correct(problem.transcription, regulator, problem.bounds, 0, track[0], z.copy())
    Starts(problem).follow(Replay(scenario)(schedule), np.random.default_rng(0))
    # The guided search scores only a plan that fails, so it loads that kernel when one does.
    if settings.name != "guided" or not is_cached(score):
        Objective(scenario, substeps=1)(np.ones(1), schedule.commands[None])
    _loaded.add(settings.name)
