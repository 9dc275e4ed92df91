"""Verified minimum-time berthing and unberthing plans.

The names below are the public API; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Each name is imported when first used, so that `--help` and refusals do not wait for numba or matplotlib.
_HOMES = {
    "InputError": "errors",
    "Plan": "plan.plan",
    "Simulator": "simulator",
    "Problem": "problem",
    "Scenario": "scenario.scenario",
    "Verification": "verification.report",
    "build_scenario": "config.scenarios",
    "optimize": "studies.optimizing",
    "replan": "replanning",
    "simulate": "plan.judging",
    "verify": "plan.judging",
    "load_plan": "plan.storage",
    "save_plan": "plan.storage",
    "save_run": "output.run",
    "plot_port": "output.figures.harbour",
    "plot_chart": "output.figures.chart",
    "plot_closeup": "output.figures.chart",
    "plot_overlay": "output.figures.chart",
    "plot_approach": "output.figures.approach",
    "plot_series": "output.figures.series",
    "plot_convergence": "output.figures.convergence",
    "export": "output.export",
    "load_sweep": "studies.sweeps",
    "sweep_statistics": "studies.sweeps",
    "wind_limit": "studies.wind_limit",
    "operability": "studies.operability.study",
    "hold_speed": "studies.holding",
    "diagnose": "studies.diagnosis",
    "tradeoff": "studies.tradeoff",
    "track": "tracking.monte_carlo",
    "failures": "studies.failures.study",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from berthing.config.scenarios import build_scenario as build_scenario
    from berthing.errors import InputError as InputError
    from berthing.output.export import export as export
    from berthing.output.figures.approach import plot_approach as plot_approach
    from berthing.output.figures.chart import plot_chart as plot_chart
    from berthing.output.figures.chart import plot_closeup as plot_closeup
    from berthing.output.figures.chart import plot_overlay as plot_overlay
    from berthing.output.figures.convergence import plot_convergence as plot_convergence
    from berthing.output.figures.harbour import plot_port as plot_port
    from berthing.output.figures.series import plot_series as plot_series
    from berthing.output.run import save_run as save_run
    from berthing.plan.judging import simulate as simulate
    from berthing.plan.judging import verify as verify
    from berthing.plan.plan import Plan as Plan
    from berthing.plan.storage import load_plan as load_plan
    from berthing.plan.storage import save_plan as save_plan
    from berthing.problem import Problem as Problem
    from berthing.replanning import replan as replan
    from berthing.scenario.scenario import Scenario as Scenario
    from berthing.simulator import Simulator as Simulator
    from berthing.studies.diagnosis import diagnose as diagnose
    from berthing.studies.failures.study import failures as failures
    from berthing.studies.holding import hold_speed as hold_speed
    from berthing.studies.operability.study import operability as operability
    from berthing.studies.optimizing import optimize as optimize
    from berthing.studies.sweeps import load_sweep as load_sweep
    from berthing.studies.sweeps import sweep_statistics as sweep_statistics
    from berthing.studies.tradeoff import tradeoff as tradeoff
    from berthing.studies.wind_limit import wind_limit as wind_limit
    from berthing.tracking.monte_carlo import track as track
    from berthing.verification.report import Verification as Verification


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'berthing' has no attribute '{name}'")
    return getattr(import_module(f"berthing.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
