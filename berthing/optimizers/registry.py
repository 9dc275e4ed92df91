"""Each optimizer by its name, and the compiling of the kernels that they share."""

from importlib import import_module

import numpy as np

from berthing.kernels.jit import is_cached
from berthing.kernels.penalty import score
from berthing.kernels.rollout import replay
from berthing.kernels.shooting import constraints, gradients, sensitivities, shoot
from berthing.optimizers.interface import Search, Task
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.settings import Settings
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import Objective


def search(settings: Settings, task: Task) -> Search:
    """The optimizer `name` is the function `search` of `optimizers/<name>/search.py`."""
    return import_module(f"berthing.optimizers.{settings.name}.search").search(settings, task)


def needs_compiling(replay_only: bool) -> bool:
    kernels = (replay,) if replay_only else (replay, score, constraints, gradients, sensitivities, shoot)
    return not all(map(is_cached, kernels))


def load_kernels(scenario: Scenario) -> None:
    """Compile the kernels or read them from the cache, so that no search's clock runs meanwhile."""
    problem = Shooting(scenario, substeps=1)
    z = problem.lower.clip(min=0)
    problem.linearise(problem.point(z))
    Shooting(scenario, substeps=1, exact=True).point(z)
    Objective(scenario, substeps=1)(np.ones(1), problem.decode(z).commands[None])
