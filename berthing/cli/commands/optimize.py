"""Plan one manoeuvre."""

import contextlib
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import berthing
from berthing.cli import drawing
from berthing.cli.inputs import Invocation, Keys, checked_scenario, own_keys
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling, on_signals, progress, say
from berthing.config.compose import Config
from berthing.config.search import SearchOptions, build_options
from berthing.errors import InputError
from berthing.plan.plan import Plan
from berthing.scenario.scenario import Scenario
from berthing.second_process import SecondProcess

_CHECKPOINT = "checkpoint.json"


class _Keys(Keys):
    resume: Path | None
    diagnose: bool = True
    robust: bool = False


@dataclass(frozen=True)
class Job:
    """A checked config, ready to be planned."""

    scenario: Scenario
    options: SearchOptions
    figures: tuple[str, ...]
    resume: Path | None
    diagnose: bool

    @classmethod
    def of(cls, config: Config) -> "Job":
        keys, options = own_keys(_Keys, config), build_options(config)
        resume = keys.resume / _CHECKPOINT if keys.resume and keys.resume.is_dir() else keys.resume
        if resume and not resume.is_file():
            raise InputError(f"resume: there is no {resume}; a cmaes run writes one as each restart ends")
        return cls(
            checked_scenario(config), options.replace(robust=keys.robust), keys.figures, resume, keys.diagnose
        )

    def run(
        self, folder: Path, show: Callable[[float, str], None], drawer: SecondProcess | None = None
    ) -> Plan:
        """Search, and write the run folder. Ctrl-C and SIGTERM end the search early but lose nothing."""
        stop: list[bool] = []
        with on_signals(lambda: stop.append(True)):
            from berthing.planner import Status
            from berthing.studies.optimizing import run_search

            def watch(status: Status) -> None:
                best = status.best
                text = status.text or "no feasible plan yet"
                if best and best.feasible:
                    text = f"best so far {best.total_s:.1f} s"
                    text += " with its costs" if best.verification.costs_s else ""
                show(status.share, text)

            announce_compiling()
            checkpoint = folder / _CHECKPOINT
            keys = {"watch": watch, "halt": lambda: bool(stop), "checkpoint": checkpoint}
            plan = run_search(self.scenario, self.options, self.resume, **keys)
            _save(plan, folder, self.figures, drawer)
            if self.diagnose and not (plan.feasible or stop):
                show(1.0, "no feasible plan; trying easier problems to find out why")
                # A limit on the clock leaves no time for further searches.
                timed = bool(self.options.optimizer.max_seconds)
                causes = berthing.diagnose(
                    plan, threads=self.options.threads, stopped=lambda: timed or bool(stop)
                )
                plan = plan.replace(diagnosis=causes)
                berthing.save_plan(plan, folder / "plan.json")
        if not plan.search.interrupted:
            checkpoint.unlink(missing_ok=True)
        elif checkpoint.exists():
            say(f"To go on, repeat the command with resume={folder}")
        return plan


def _save(plan: Plan, folder: Path, figures: tuple[str, ...], drawer: SecondProcess | None) -> None:
    """If the run folder cannot take the plan, the temporary folder may."""
    from berthing.output.run import begin_run, save_views

    try:
        begin_run(plan, folder)
        save_views(plan, folder, figures, drawer)
    except OSError:
        with contextlib.suppress(OSError):
            rescue = Path(tempfile.mkdtemp(prefix="berthing-"), "plan.json")
            berthing.save_plan(plan, rescue)
            say(f"The plan is safe in {rescue}")
        raise


def run(call: Invocation) -> int:
    job = Job.of(call.config)
    folder = call.make_folder()
    with progress() as show:
        plan = job.run(folder.path, show, drawing.process())
    search = plan.search
    ending = ", interrupted" if search.interrupted else ""
    print(verdict(plan.feasible, plan), plan.verification, sep="\n")
    print(
        f"{'search':<18}{search.optimizer}, seed {search.seed}, {search.evaluations:,} evaluations in"
        f" {search.seconds:.1f} s{ending}"
    )
    print(f"{'folder':<18}{folder}")
    for cause in plan.diagnosis:
        print(f"{'why':<18}{cause}")
    return FEASIBLE if plan.feasible else INFEASIBLE


def verdict(feasible: bool, plan: Plan) -> str:
    return f"{'FEASIBLE' if feasible else 'NOT FEASIBLE':<18}t_f = {plan.t_f_s:.1f} s: {plan.scenario}"
