"""CMA-ES on the paper's J, restarted with a growing population."""

import math
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from berthing.optimizers.cmaes.box import Box
from berthing.optimizers.cmaes.engine import Engine
from berthing.optimizers.guided.starts import Starts
from berthing.optimizers.interface import Checkpoint, Progress, Search, Task
from berthing.optimizers.local.refinement import Refinement, rounded_and_refined
from berthing.optimizers.local.rounding import Rounding
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.optimizers.objective import Objective, port_waypoints
from berthing.optimizers.settings import Cmaes
from berthing.scenario.scenario import Scenario
from berthing.simulation.objective import search_substeps
from berthing.units import Array

_REPORT_GENERATIONS = 20
# A restart's best is refined this near its constraints, in ship lengths, and is trapped this far off.
_NEAR_L, _TRAPPED_L = 0.3, 1.0
_WAYPOINT_SPACING_L = 4.0
_GUESSES = 8


@dataclass
class _State:
    """All that one restart hands to the next."""

    restart: int = 0
    generations: int = 0
    evaluations: int = 0
    solved: bool = False
    from_route: bool = False


def search(settings: Cmaes, task: Task) -> Search:
    # BLAS threads slow small matrices, and could make a result depend on their number.
    with threadpool_limits(1):
        yield from _restarts(settings, task)


def _restarts(settings: Cmaes, task: Task) -> Search:
    scenario = task.scenario
    state = _State(**task.resume) if task.resume else _State(from_route=settings.aid == "route")
    box, substeps = Box(scenario), search_substeps(scenario)
    problem, refinement = Shooting(scenario, substeps), Refinement(scenario)
    rounding = Rounding(problem)
    while state.generations < settings.max_generations:
        rng = np.random.default_rng([task.seed, state.restart])
        aided = task.init is not None or state.from_route
        waypoints = port_waypoints(scenario)
        if settings.aid != "none" and not aided and not len(waypoints):
            waypoints = route_waypoints(scenario)
        objective = Objective(scenario, substeps, waypoints, task.pool, task.threads)
        mean = _aided_start(problem, box, objective, task, rng) if aided else np.zeros(box.size)
        population = min(
            settings.first_population << min(state.restart, 20),
            max(settings.last_population, settings.first_population),
        )
        engine = Engine(mean, settings.aided_sigma if aided else settings.sigma, population, rng)
        yield from _evolve(settings, task, state, engine, box, objective, population)
        schedule = box.schedule(engine.best)
        met, distance = False, math.sqrt(problem.point(problem.encode(schedule)).squares)
        if distance < _NEAR_L:
            schedule, _, met, _ = rounded_and_refined(rounding, refinement, schedule, rng)
        if task.init is not None and not met:
            # A few generations can leave a good start for a worse place, so that start is mended as it is.
            yield schedule
            start = Sqp(problem, problem.encode(box.schedule(mean))).run(100.0, 10).run(1e4, 20)
            schedule, _, met, _ = rounded_and_refined(
                rounding, refinement, refinement.transferred(start), rng
            )
        yield schedule
        if task.stopped():
            return
        state.restart += 1
        state.solved |= met
        trapped = not state.solved and (distance > _TRAPPED_L or state.restart > 1)
        state.from_route |= trapped and settings.aid == "auto"
        yield Checkpoint(asdict(state))


def _evolve(
    settings: Cmaes,
    task: Task,
    state: _State,
    engine: Engine,
    box: Box,
    objective: Objective,
    population: int,
) -> Search:
    budget = min(settings.restart_generations, settings.max_generations - state.generations)
    for generation in range(1, budget + 1):
        engine.generation(lambda points: objective(*box.decode(points)))
        state.generations += 1
        state.evaluations += population
        if generation % _REPORT_GENERATIONS == 0 or generation in (1, budget) or task.stopped():
            stage = (
                "from init" if task.init is not None else "from route" if state.from_route else "from scratch"
            )
            columns = {
                "generation": state.generations,
                "restart": state.restart,
                "population": population,
                "J": engine.latest_value,
            }
            yield Progress(
                state.generations / settings.max_generations,
                state.evaluations,
                {"stage": stage, **columns, **engine.spread},
            )
            if task.stopped() or engine.converged:
                return


def route_waypoints(scenario: Scenario) -> Array:
    """Points evenly spaced along the route, short of both ends."""
    route = scenario.route
    count = int(route.length / (_WAYPOINT_SPACING_L * scenario.ship.length_m))
    return route.points[np.linspace(0, len(route.points) - 1, count + 2).astype(int)[1:-1]]


def _aided_start(
    problem: Shooting, box: Box, objective: Objective, task: Task, rng: np.random.Generator
) -> Array:
    """Of a few first guesses from the earlier plan, or else from the route, the one with the least J."""
    starts = Starts(problem)
    guess = partial(starts.warm_guess, task.init) if task.init else starts.guess
    points = np.array([box.encode(problem.decode(guess(i, rng).z)) for i in range(_GUESSES)])
    return points[objective(*box.decode(points)).argmin()]
