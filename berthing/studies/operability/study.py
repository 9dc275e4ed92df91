"""An operability study from its keys to its files."""

import contextlib
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import joblib
import pandas as pd
from pydantic import Field

from berthing.config.operability import Choice, least_tide_m, study_config
from berthing.config.search import build_options
from berthing.errors import InputError
from berthing.optimizers.compiling import load_kernels
from berthing.output.run import set_aside
from berthing.output.tables import write_csv
from berthing.plan.storage import load_plan
from berthing.readers.winds.record import Source, read_wind_record
from berthing.record import Bearing, Record
from berthing.scenario.scenario import Scenario
from berthing.studies.operability import answer, wording
from berthing.studies.operability.cases import Case, Criteria, Outcome, lay_out, outdated
from berthing.studies.operability.consequences import kinds_of
from berthing.studies.operability.hensen import hensen_table
from berthing.studies.operability.results import Findings, Label, Limit, Results
from berthing.tracking.sensors import sensors_for

# Runs the cases, in any order and anywhere that shares their folder, and returns when all have ended.
Launch = Callable[[Sequence[Case]], object]
Progress = Callable[[float, str], None]
_FILES = ("operability.csv", "winds.csv", "report.html", "limits.*", "downtime.*", "swept*.*")
_LOOK_S = 1.0


class _Keys(Record):
    directions: Annotated[tuple[Bearing, ...], Field(min_length=1)]
    figures: tuple[Literal["png", "pdf", "svg"], ...]


@dataclass(frozen=True)
class Operability:
    """`table`, `downtime` and `winds` are as their CSV files, but `table.plan` holds the plans themselves.

    `hensen` sets each choice beside Hensen's rule. `basis` has what the answer holds for, such as the tide,
    and `least_tide_m` is the least at which the ship has water, where the port has depths.
    """

    answer: str
    table: pd.DataFrame
    downtime: pd.DataFrame | None
    winds: pd.DataFrame
    hensen: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    basis: tuple[tuple[str, str], ...] = ()
    least_tide_m: float | None = None

    def __repr__(self) -> str:
        return self.answer


def operability(
    *given: str | Scenario,
    config_dir: str | Path | None = None,
    folder: str | Path | None = None,
    progress: Progress | None = None,
    **keys: Any,
) -> Operability:
    """The strongest mean wind with a verified plan that holds at the berth and can be followed safely.

    Give the command's overrides, `operability("port=ariake", tugs=["none", "two"], directions=[0, 90])`, or
    a scenario for each choice, which is taken as it stands. `keys` are the command's own. With a `folder`
    the files are written there, and its finished cases are kept. `progress` is told the share done.
    """
    study = Study(given, keys, config_dir)
    if folder is not None:
        return study.run(Path(folder).expanduser(), progress)
    with tempfile.TemporaryDirectory() as scratch:
        return study.run(Path(scratch), progress, write=False)


class Study:
    """Checked keys. All bad input is refused here, before any work."""

    def __init__(self, given: Sequence[str | Scenario], keys: dict[str, Any], config_dir: str | Path | None):
        config, self._choices = study_config(given, keys, config_dir)
        own, criteria, source = (
            {key: config[key] for key in kind.model_fields} for kind in (_Keys, Criteria, Source)
        )
        self._keys, self._criteria = _Keys.parse(own), Criteria.parse(criteria)
        # A scenario that is given whole cannot be built again at another tide.
        self._config = None if any(isinstance(one, Scenario) for one in given) else config
        self.options = build_options(config)
        if self._criteria.max_mps < self._criteria.resolution_mps:
            raise InputError("max_mps is below resolution_mps, so no wind would be tried; raise it")
        sensors_for(self._criteria.sensors, self._choices[0].scenario.ship)
        for choice in self._choices:
            kinds_of(choice.scenario, self._criteria.failures)
        self._directions = sorted({direction % 360 for direction in self._keys.directions})
        self._record = read_wind_record(Source.parse(source)) if source["wind_record"] else None

    def run(
        self, folder: Path, progress: Progress | None, launch: Launch | None = None, write: bool = True
    ) -> Operability:
        folder = folder.resolve()
        afloat = [choice for choice in self._choices if not choice.aground]
        labels = dict(zip(self._choices, wording.labels(self._choices), strict=True))
        folders = {choice: lay_out(folder, choice, self._criteria, self.options) for choice in afloat}
        winds = self._cases(folders)
        calms, every = [Case(own) for own in folders.values()], [c for own in winds.values() for c in own]
        tugs = {own: choice.tugs for choice, own in folders.items()}
        with _watching(calms + every, {own: labels[choice] for choice, own in folders.items()}, progress):
            self._work(calms, launch)
            for count in sorted({len(case.weaker) for case in every}):
                self._work([case for case in every if len(case.weaker) == count], launch)
        findings = [
            Findings(choice, label, tuple(self._limits(winds.get(choice), tugs)), self._record)
            for choice, label in labels.items()
        ]
        if self._criteria.spread(afloat[0].scenario.ship):
            if progress:
                progress(1.0, "finding what the doubt about the ship costs")
            findings = list(self._without_doubt(findings, winds, folder, launch))
        tide = least_tide_m(self._config, afloat[0]) if self._config else None
        results = Results(tuple(findings), self._criteria, self._record, tide, outdated(folder))
        if write:
            self._write(results, folder)
        plans = [limit.plan for one in results.findings for limit in one.limits]
        return Operability(
            answer.sentences(results),
            results.limits().assign(plan=pd.Series(plans, dtype=object)),
            results.downtime(),
            results.winds(),
            hensen_table(results),
            wording.notes(results),
            wording.warnings(results),
            answer.basis(results),
            results.least_tide_m,
        )

    def _cases(self, folders: dict[Choice, Path]) -> dict[Choice, list[Case]]:
        """For each choice a case for each direction, which knows those of the weaker choices."""
        weaker = {choice: [other for other in folders if other.weaker_than(choice)] for choice in folders}
        cases: dict[Choice, list[Case]] = {}
        for choice in sorted(folders, key=lambda choice: len(weaker[choice])):
            cases[choice] = [
                Case(folders[choice], direction, tuple(cases[other][i] for other in weaker[choice]))
                for i, direction in enumerate(self._directions)
            ]
        return cases

    def _without_doubt(
        self, findings: list[Findings], winds: dict[Choice, list[Case]], folder: Path, launch: Launch | None
    ) -> Iterator[Findings]:
        """Each lowest limit that the runs set is sought again without the spread, from where it stands."""
        criteria, cases = self._criteria.replace(coefficient_error=self._criteria.hull_error, failures=()), {}
        for i, one in enumerate(findings):
            if one.lowest.outcome.bound_by == "tracking":
                own = winds[one.choice][self._directions.index(one.lowest.from_deg)]
                place = lay_out(folder, one.choice, criteria, self.options)
                cases[i] = Case(place, own.from_deg, (own, *own.weaker))
        self._work(
            [Case(case.choice_folder) for i, case in cases.items() if not findings[i].lowest.plan], launch
        )
        self._work(list(cases.values()), launch)
        for i, one in enumerate(findings):
            found = cases[i].finished() if i in cases else None
            higher = found.limit_mps if found else None
            yield replace(one, certain_mps=one.lowest.mps if higher is None else higher)

    def _work(self, cases: Sequence[Case], launch: Launch | None) -> None:
        # Two choices with one scenario share their cases.
        if not (left := [case for case in dict.fromkeys(cases) if not case.finished()]):
            return
        # Compiled here, rather than in every worker.
        scenario = next(choice.scenario for choice in self._choices if not choice.aground)
        load_kernels(scenario, self.options.optimizer, self.options.threads)
        (launch or self._on_cores)(left)

    def _on_cores(self, cases: Sequence[Case]) -> None:
        joblib.Parallel(min(self.options.threads, len(cases)))(joblib.delayed(case)() for case in cases)

    def _limits(self, cases: list[Case] | None, tugs: dict[Path, str]) -> Iterator[Limit]:
        """With no `cases`, the choice has no water."""
        if cases is None:
            aground = Outcome(limit_mps=None, bound_by="water")
            yield from (Limit(direction, aground, aground) for direction in self._directions)
            return
        for direction, case in zip(self._directions, cases, strict=True):
            if not (outcome := case.finished()):
                raise InputError(f"{case.folder} was not finished; run the same study again")
            weaker, mps = case.best_weaker()
            best = weaker if weaker and (outcome.limit_mps is None or outcome.limit_mps < mps) else case
            if not (proof := best.finished()) or proof.limit_mps is None:
                yield Limit(direction, outcome, outcome)
                continue
            path = (best.folder / "plan.json").relative_to(best.folder.parents[2])
            with_tugs = None if best is case else tugs[best.choice_folder]
            yield Limit(direction, outcome, proof, load_plan(best.folder), path, with_tugs)

    def _write(self, results: Results, folder: Path) -> None:
        """The tables go first, since they are the answer."""
        set_aside(folder, _FILES)
        tables = {"operability": results.limits(), "downtime": results.downtime(), "winds": results.winds()}
        for name, table in tables.items():
            if table is not None:
                write_csv(table, folder / f"{name}.csv")
        from berthing.studies.operability.report import write_report  # matplotlib is slow to import.

        write_report(results, folder, self._keys.figures)


@contextlib.contextmanager
def _watching(cases: list[Case], labels: dict[Path, Label], progress: Progress | None) -> Iterator[None]:
    """Progress is read from the folder, which is all that a job on another machine shares."""
    if progress is None:
        yield
        return
    ended, left = threading.Event(), [case for case in cases if not case.finished()]

    def watch() -> None:
        done = len(cases) - len(left)
        text, last = (
            f"{done} of {len(cases)} cases were finished earlier" if done else "planning in calm",
            False,
        )
        while not last:
            progress(1 - len(left) / len(cases), text)
            last = ended.wait(_LOOK_S)
            for case in list(left):
                if outcome := case.finished():
                    left.remove(case)
                    text = f"{labels[case.choice_folder]}, {wording.case(case.from_deg, outcome)}"
                    progress(1 - len(left) / len(cases), text)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
