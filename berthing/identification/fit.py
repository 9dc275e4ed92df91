"""A ship fitted to its logs, and judged by cross-validation on runs left out of the fit."""

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from berthing.errors import InputError
from berthing.identification.coefficients import Unknowns
from berthing.identification.estimation import SILENT, estimate, information
from berthing.identification.plausibility import implausibility
from berthing.identification.prediction import Prediction, error_table, predict
from berthing.identification.windows import Windows, cut_windows
from berthing.readers.logs import Log
from berthing.scenario.ship import Ship
from berthing.scenario.spread import QUANTITIES
from berthing.simulation.replay import time_unit
from berthing.units import Array

_FOLDS = 5
# With fewer runs than this, parts of runs are left out instead.
_FEWEST_RUNS = 3
# The least that is fitted: so many windows, and so long in units of √(L/g): about two turning circles.
_FEWEST_WINDOWS, _LEAST_DURATION = 8, 300.0
# An implausible ship is fitted again with the pull this many times stronger.
_PULL_FACTORS = (1, 4, 16, 64)
# A coefficient is determined if the logs take this share or more off the prior's standard deviation.
_DETERMINED = 0.3
# Logs with both turns and changes of speed determine well over this share of a hull's coefficients.
_FEW_DETERMINED = 1 / 3
# A fit takes about twice this many iterations. Each moves its progress by this part of what is left.
_ITERATIONS = 6


@dataclass(frozen=True)
class Fit:
    """`before` and `after` predict each of `runs`: by the starting ship, and by a fit that left the run out.

    `ship` is fitted to all runs. Unless `improved`, it is the starting ship, which no fit beat.
    `shortfalls` say how it does badly on the runs left out, even if it has improved.
    """

    ship: Ship
    improved: bool
    coefficients: pd.DataFrame
    runs: dict[str, Log]
    before: dict[str, Prediction]
    after: dict[str, Prediction]
    warnings: tuple[str, ...]
    shortfalls: tuple[str, ...] = ()

    @property
    def errors(self) -> pd.DataFrame:
        """A row for each window, with its errors in position (L) and heading (deg) before and after."""
        old, new = error_table(self.before), error_table(self.after)
        return old[["log", "t_s"]].assign(
            before_L=old["position_error_L"],
            after_L=new["position_error_L"],
            before_deg=old["heading_error_deg"],
            after_deg=new["heading_error_deg"],
        )


class Fitting:
    """A fit's inputs, checked. `pull` weighs the starting ship against the logs."""

    def __init__(
        self,
        ship: Ship,
        logs: Mapping[str, Log],
        first_s: float,
        window_s: float,
        hold: Sequence[str] = (),
        pull: float = 1.0,
    ) -> None:
        count = sum(len(log.windows(first_s, window_s)) for log in logs.values())
        needed = max(_FEWEST_WINDOWS, int(np.ceil(_LEAST_DURATION * time_unit(ship) / window_s)))
        if count < needed:
            raise InputError(
                f"the logs are too short to fit a ship and test it: they hold {count} whole windows of"
                f" {window_s:g} s, and it takes {needed}; add runs, with turns both ways and changes of speed"
            )
        self._ship, self._pull, self._first_s, self._window_s = ship, pull, first_s, window_s
        self._unknowns, self._in_parts = Unknowns(ship, hold), len(logs) < _FEWEST_RUNS
        self._runs = _parts(logs, first_s, window_s, count) if self._in_parts else dict(logs)

    def run(self, threads: int = 1, show: Callable[[float, str], None] = lambda share, text: None) -> Fit:
        names, unknowns = list(self._runs), self._unknowns
        windows = cut_windows(self._ship, list(self._runs.values()), self._window_s)
        folds, warnings = min(_FOLDS, len(names)), []
        subsets = [
            windows,
            *(windows.of_runs([i for i in range(len(names)) if i % folds != k]) for k in range(folds)),
        ]
        for factor in _PULL_FACTORS:
            pull = factor * self._pull
            whole, *partial = _estimate_each(unknowns, subsets, pull, threads, show)
            if not (fault := implausibility(unknowns.ship(whole), self._ship)):
                break
            warnings.append(f"with pull={pull:g} the fitted ship {fault}, so that fit was dropped")
        before = {name: self._predict(self._ship, name) for name in names}
        after = {name: self._predict(unknowns.ship(partial[i % folds]), name) for i, name in enumerate(names)}
        old, new = (error_table(each).fillna(np.inf).median(numeric_only=True) for each in (before, after))
        improved = not fault and new["position_error_L"] < old["position_error_L"]
        known = information(unknowns.ship, windows, whole)
        table = _coefficient_table(unknowns, whole, known, np.array(partial), pull)
        hull = table["evidence"][table["coefficient"].str.startswith("hull.")] == "determined"
        if self._in_parts:
            warnings.append("with so few runs, only parts of them were left out; other runs may fare worse")
        if hull.mean() < _FEW_DETERMINED:
            warnings.append(
                f"the logs determine only {hull.sum()} of the hull's {len(hull)} coefficients, so trust"
                " the fit only for runs like these; add turns both ways and changes of speed"
            )
        if shortfalls := _shortfalls(old, new if improved else old):
            warnings.append(
                f"the model does {' and '.join(shortfalls)}; check ship=, the units and the signs"
            )
        ship = unknowns.ship(whole) if improved else self._ship
        if improved and not shortfalls and (spread := ship.spread):
            fitted, centre = ship, np.zeros(len(QUANTITIES))
            ship = ship.replace(
                spread=spread.narrowed(information(lambda z: spread.applied(fitted, z), windows, centre))
            )
        return Fit(ship, improved, table, self._runs, before, after, tuple(warnings), shortfalls)

    def _predict(self, ship: Ship, name: str) -> Prediction:
        return predict(ship, self._runs[name], self._first_s, self._window_s)


def _shortfalls(old: pd.Series, new: pd.Series) -> tuple[str, ...]:
    """From the median errors of the starting ship and of the one that is returned."""
    found = []
    if (error := new["position_error_L"]) > (held := new["held_error_L"]):
        found.append(f"worse than holding the velocity ({error:.3f} L against {held:.3f} L)")
    if (error := new["heading_error_deg"]) > (start := old["heading_error_deg"]):
        found.append(f"worse in heading than the starting ship ({error:.3g}° against {start:.3g}°)")
    return tuple(found)


def _parts(logs: Mapping[str, Log], first_s: float, window_s: float, count: int) -> dict[str, Log]:
    """The logs cut between windows into runs of their own, about one for each fold."""
    size, parts = max(count // _FOLDS, 1), {}
    for name, log in logs.items():
        for stretch in log.stretches:
            spans = replace(log, stretches=(stretch,)).windows(first_s, window_s)
            for first in range(0, len(spans), size):
                rows = slice(spans[first].start, spans[first : first + size][-1].stop)
                parts[f"{name} from {log.t[rows.start]:g} s"] = replace(log, stretches=(rows,))
    return parts


def _coefficient_table(
    unknowns: Unknowns, whole: Array, known: Array, partial: Array, pull: float
) -> pd.DataFrame:
    """A standard deviation is the greater of the posterior's and the jackknife's over the folds.

    The first takes the windows' errors as independent. The second sees that runs differ as wholes.
    """
    posterior = np.sqrt(np.diag(np.linalg.inv(known + pull * np.eye(len(whole)))))
    jackknife = np.sqrt((len(partial) - 1) * partial.var(axis=0))
    rows = []
    for each, z, deviation, alone in zip(
        unknowns.coefficients, whole, np.maximum(posterior, jackknife), np.diag(known), strict=True
    ):
        evidence = "determined" if deviation * np.sqrt(pull) <= 1 - _DETERMINED else "weak"
        sd = abs(each.at(z + deviation) - each.at(z - deviation)) / 2
        change = 100 * (each.at(z) / each.start - 1) if each.kind != "term" else np.nan
        rows.append(
            (each.key, each.start, each.at(z), sd, change, evidence if z or alone > SILENT else "none")
        )
    return pd.DataFrame(rows, columns=["coefficient", "start", "fitted", "sd", "change_pct", "evidence"])


def _estimate_each(
    unknowns: Unknowns,
    subsets: Sequence[Windows],
    pull: float,
    threads: int,
    show: Callable[[float, str], None],
) -> list[Array]:
    """Fits side by side. Each starts from the starting ship, so that none learns from another's runs."""
    done, interrupted = np.zeros(len(subsets)), threading.Event()

    def one(i: int) -> Array:
        def tick() -> None:
            if interrupted.is_set():
                raise KeyboardInterrupt
            done[i] += (1 - done[i]) / _ITERATIONS
            show(float(done.mean()), "fitting")

        z = estimate(unknowns, subsets[i], pull, tick)
        done[i] = 1.0
        return z

    with ThreadPoolExecutor(threads) as pool:
        try:
            return list(pool.map(one, range(len(subsets))))
        finally:
            interrupted.set()
