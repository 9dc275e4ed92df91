"""What a study of failures found, as tables, sentences and plans."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from berthing.conditions.responses.contact import Response
from berthing.conditions.traffic import Traffic
from berthing.plan.plan import Controls, Plan, SearchRecord
from berthing.scenario.failures import Failure
from berthing.scenario.scenario import Start
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS
from berthing.units import KNOT
from berthing.verification.coverage import current_gap
from berthing.verification.report import Verification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from berthing.studies.failures.study import Settings

_SPANS_SHOWN, _OBSTACLES_SHOWN = 3, 3


class Trial(NamedTuple):
    """One failure at one moment. A `finer` one lies between the even moments, near one of the worst."""

    failure: Failure
    response: Response
    severity: float
    finer: bool


@dataclass(frozen=True, eq=False, repr=False)
class Failures:
    """`repeats` holds, by the failure's name, the responses of other ships at its worst moment."""

    plan: Plan
    settings: "Settings"
    trials: list[Trial]
    repeats: dict[str, list[Response]]

    @cached_property
    def table(self) -> pd.DataFrame:
        """As in `failures.csv`. Its index numbers the responses."""
        return pd.DataFrame(
            [_row(one.failure.name, one.response) | {"finer": one.finer} for one in self.trials]
        )

    @cached_property
    def worst(self) -> pd.DataFrame:
        """The row of `table` that is worst for each kind, with the share of moments that end in contact."""
        table = self.table.assign(kind=[one.failure.kind for one in self.trials])
        severities = pd.Series([one.severity for one in self.trials])
        worst = table.loc[severities.groupby(table["kind"], sort=False).idxmax()]
        shares = table[~table["finer"]].groupby(["kind", "t_s"])["contact"].any().groupby("kind").mean()
        return worst.assign(contact_share=worst["kind"].map(shares))

    @property
    def spread(self) -> pd.DataFrame:
        """As in `spread.csv`: each failure's worst moment, for each of the other ships."""
        rows = (
            _row(name, one) | {"ship": i} for name, own in self.repeats.items() for i, one in enumerate(own)
        )
        return pd.DataFrame(rows)

    def summary(self) -> dict[str, str]:
        """A sentence for each kind."""
        return {str(self.worst["kind"][row]): "; ".join(self._clauses(row)) for row in self.worst.index}

    def __str__(self) -> str:
        lines = [*self.summary().items(), *(("note", note) for note in self.notes())]
        return "\n".join(f"{label:<17} {text}" for label, text in lines)

    def _clauses(self, row: int) -> Iterator[str]:
        worst = self.trials[row]
        own = [one.response for one in self.trials if one.failure.kind == worst.failure.kind]
        if touched := [one.outcome.obstacle for one in own if one.outcome.contact]:
            names = pd.Series(touched).value_counts().index
            things = ", ".join(names[:_OBSTACLES_SHOWN]) + " and others" * (len(names) > _OBSTACLES_SHOWN)
            share = share_in_words(self.worst["contact_share"][row])
            yield f"contact with {things}, with no escape found, at {share} of the moments ({_spans(own)})"
            yield f"at worst, {self.account(row)}"
        else:
            yield f"no contact, by a verified response to each of {len({one.t_s for one in own})} moments"
            yield f"at the closest, {self.account(row)}"
        if others := [one.outcome for one in self.repeats[worst.failure.name]]:
            knots = [one.impact_mps / KNOT for one in others if one.contact]
            speeds = f", at {min(knots):.2f} to {max(knots):.2f} kn" if knots else ""
            yield f"with the ship's uncertainty, {len(knots)} of {len(others)} repeats touch{speeds}"
        unended = (one for one in own if not one.outcome.contact and one.outcome.end_speed_mps > KNOT)
        if moving := len({one.t_s for one in unended}):
            yield f"from {moving} of the moments it is clear but still makes over 1 kn when horizon_s ends"
        if leaving := len({one.t_s for one in own if one.outcome.leaves_chart}):
            yield f"from {leaving} of the moments the ship leaves the chart, beyond which nothing is known"

    def account(self, row: int) -> str:
        """What comes of one row of `table`."""
        failure, response = self.trials[row][:2]
        which = f" ({failure.name})" * (failure.name != failure.kind)
        return f"after a failure{which} {response.account(self.plan.scenario)}"

    def notes(self) -> Iterator[str]:
        settings = self.settings
        yield (
            f'"no contact" is proved by a replay in our model, over {settings.horizon_s:g} s, with a'
            f' perfect response after an assumed {settings.delay_s:g} s; "contact" means that no escape was'
            " found. These are consequences, and not probabilities"
        )
        yield "anchors are left out, since we found no measured stop by one"
        scenario, points = (
            self.plan.scenario,
            np.vstack([one.response.track.states[:, :2] for one in self.trials]),
        )
        if gap := current_gap(scenario.current, scenario.port, points, "a response"):
            yield gap
        if not self.plan.feasible:
            yield "the plan itself is not feasible"

    def saved(self, row: int) -> dict[str, Any]:
        """One response as in `responses.json`, with the keys of a scenario's `start` and of a plan."""
        (failure, response), actuation = self.trials[row][:2], self.plan.scenario.actuation
        schedule, state = response.schedule, response.track.states[0] * STATE_UNITS
        state[2] %= 360
        limits = np.array([(control.low, control.high) for control in actuation.controls]).T
        actual, orders = response.track.actuators[:1], schedule.commands
        # The way through SI must not carry a value past its limit, though a bearing may have gone round.
        actual, orders = (
            np.where(np.isclose(own, own.clip(*limits)), own.clip(*limits), own).T.tolist()
            for own in (actual / actuation.to_si, orders / actuation.to_si)
        )
        actuators = {key: value for key, (value,) in zip(actuation.keys, actual, strict=True)}
        return {
            "failure": failure.name,
            "t_s": response.t_s,
            "start": dict(zip(STATE_KEYS, state.tolist(), strict=True)) | {"actuators": actuators},
            "t_f_s": schedule.t_f,
            "segment_s": schedule.segment_s,
            "controls": dict(zip(actuation.keys, orders, strict=True)),
        }

    def response(self, row: int) -> Plan:
        """One row of `table` as a plan whose clock starts at the failure, for its trajectory and its figures.

        It does not make for the goal, and so is never `feasible`.
        """
        plan, saved, schedule = self.plan, self.saved(row), self.trials[row].response.schedule
        span = {"t_f_min_s": schedule.t_f / 2, "t_f_max_s": schedule.t_f}
        scenario = plan.scenario.replace(
            **Traffic(plan.scenario).continued(plan.schedule, plan.track, saved["t_s"]),
            start=Start.parse(saved["start"]),
            problem={"segment_s": saved["segment_s"], "segments": len(schedule.commands), **span},
            practice={"telegraph": None, "speed_kn": None},
            reserve=0.0,
            domain="hull",
            failsafe=None,
        )
        return Plan(
            t_f_s=saved["t_f_s"],
            segment_s=saved["segment_s"],
            controls=Controls.parse(saved["controls"]),
            objective=None,
            search=SearchRecord(optimizer="none", seed=0, evaluations=0, seconds=0.0),
            verification=Verification(feasible=False, faults=(), notes=(self.account(row), *self.notes())),
            scenario=scenario,
        )

    def plot(self) -> "Figure":
        """The track, coloured by what comes of a failure there, with the worst cases."""
        from berthing.studies.failures.chart import plot_failures

        return plot_failures(self)


def _row(name: str, response: Response) -> dict[str, Any]:
    north, east = response.track.states[0, :2]
    outcome = response.outcome._asdict() | {"north_m": north, "east_m": east}
    return {"failure": name, "t_s": response.t_s} | outcome


def share_in_words(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _spans(responses: list[Response]) -> str:
    """The times of the moments that end in contact. The longest safe intervals part them."""
    touching = {one.t_s for one in responses if one.outcome.contact}
    times = sorted({one.t_s for one in responses})
    runs = [list(run) for touches, run in groupby(times, touching.__contains__) if touches]
    while len(runs) > _SPANS_SHOWN:
        i = min(range(len(runs) - 1), key=lambda i: runs[i + 1][0] - runs[i][-1])
        runs[i : i + 2] = [runs[i] + runs[i + 1]]
    return "within " + ", ".join(f"{run[0]:.0f}" + f"–{run[-1]:.0f}" * (len(run) > 1) for run in runs) + " s"
