"""How the engine of each fixed-pitch screw is handled: its steps, its reversals, and its last order."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from berthing.conditions.condition import Condition, Easing, Finding, Margin, Sequencing
from berthing.kernels.layout import U
from berthing.scenario.practice import EngineHistory
from berthing.simulation.forces import accelerations
from berthing.simulation.model import scenario_model
from berthing.simulation.schedule import Schedule, Track
from berthing.units import Array

# An order may differ from a step, or a stop from its time, by this share, which is rounding.
_ROUNDING = 1e-9
# Our assumptions. The last order stands for at least this long. The weather needs the engine if it would
# otherwise have the ship moving faster than the end's tolerance before the first lines are ashore.
_STOPPED_S, _MOORING_S = 15.0, 60.0


class _Reversal(NamedTuple):
    t_s: float
    stopped_s: float


class _EngineRule(Condition):
    KEY: str
    OBSTACLE: str

    @property
    def engines(self) -> list[int]:
        return self.scenario.actuation.engines

    def key(self, engine: int) -> str:
        return self.scenario.actuation.keys[engine]

    def history(self, engine: int) -> EngineHistory:
        """A ship that starts with headway has its engine ahead, unless `start` says otherwise."""
        start, key = self.scenario.start, self.key(engine)
        if start and key in start.engines:
            return start.engines[key]
        running = (
            start.actuators[key]
            if start and key in start.actuators
            else max(self.scenario.initial_state[U], 0)
        )
        return EngineHistory(last="ahead" if running > 0 else "astern" if running < 0 else None)

    def reversals(
        self, schedule: Schedule, engine: int, until: float
    ) -> tuple[list[_Reversal], EngineHistory]:
        """The changes between ahead and astern before a time, and what the engine has then been through."""
        past, found = self.history(engine), []
        last, stopped = past.last, past.stopped_s
        for segment, order in enumerate(schedule.commands[: math.ceil(until / schedule.segment_s), engine]):
            t = segment * schedule.segment_s
            if not order:
                stopped += min(schedule.segment_s, until - t)
                continue
            if last == ("astern" if order > 0 else "ahead"):
                found.append(_Reversal(t, stopped))
            last, stopped = "ahead" if order > 0 else "astern", 0.0
        return found, EngineHistory(last=last, stopped_s=stopped, reversals=past.reversals + len(found))

    def easings(self) -> Iterator[Easing]:
        if self.engines:
            finding = f"{self.OBSTACLE}; with practice.{self.KEY}=null there is a plan"
            yield Easing({"practice": {self.KEY: None}}, finding)

    def continued(self, schedule: Schedule, track: Track, t_s: float) -> dict[str, Any]:
        until = min(t_s, schedule.t_f)
        return {
            "start": {"engines": {self.key(i): self.reversals(schedule, i, until)[1] for i in self.engines}}
        }


class Telegraph(_EngineRule):
    KEY, OBSTACLE = "telegraph", "the telegraph's steps are too coarse"

    def sequencing(self) -> Iterator[Sequencing]:
        for i in self.engines:
            control = self.scenario.actuation.controls[i]
            yield Sequencing(i, steps=control.to_si * self.scenario.practice.steps(control))

    def check(self, schedule: Schedule, track: Track) -> Finding:
        margins = {}
        for i in self.engines:
            control = self.scenario.actuation.controls[i]
            orders = schedule.commands[: math.ceil(schedule.t_f / schedule.segment_s), i] / control.to_si
            off = np.abs(orders[:, None] - self.scenario.practice.steps(control)).min(axis=1) / control.high
            stray, changes = np.flatnonzero(off > _ROUNDING), int(np.count_nonzero(np.diff(orders)))
            words = f"{changes} change{'s' * (changes != 1)} of {control.key}"
            margins[f"telegraph_{control.key}"] = Margin(
                label="telegraph",
                text=words,
                title="Telegraph",
                value=words,
                required="its steps alone",
                least=-off.max() if len(stray) else 0.0,
                fault=f"{control.key} is no step of the telegraph in segment {stray[0] + 1}"
                if len(stray)
                else None,
            )
        return Finding(margins)

    def refusals(self) -> Iterator[str]:
        scenario = self.scenario
        for i in self.engines:
            control, least = scenario.actuation.controls[i], (scenario.practice.telegraph or (0,))[0]
            if least * control.high * control.to_si > scenario.limits[1, i]:
                yield (
                    f"reserve={scenario.reserve:g} leaves {control.key} less than the first step of"
                    " practice.telegraph; lower one of them"
                )


class Reversals(_EngineRule):
    KEY, OBSTACLE = "max_reversals", "the engine must reverse more often"

    @property
    def most(self) -> int:
        return self.scenario.practice.max_reversals or 0

    def sequencing(self) -> Iterator[Sequencing]:
        for i in self.engines:
            yield Sequencing(i, (self.history(i).sign, self.history(i).reversals), self._after)

    def _after(self, memory: tuple[int, int], sign: int) -> tuple[int, int] | None:
        count = memory[1] + (sign * memory[0] < 0)
        return (sign or memory[0], count) if count <= max(self.most, memory[1]) else None

    def check(self, schedule: Schedule, track: Track) -> Finding:
        margins = {}
        for i in self.engines:
            count, key = self.reversals(schedule, i, schedule.t_f)[1].reversals, self.key(i)
            margins[f"reversals_{key}"] = Margin(
                label="reversals",
                text=f"{count} of {key}, allowed {self.most}",
                title=f"Reversals of {key}",
                value=str(count),
                required=f"{self.most} or fewer",
                least=self.most - count,
                fault=f"{key} reverses {count} times, against {self.most}" if count > self.most else None,
            )
        return Finding(margins)


class StopBetween(_EngineRule):
    KEY, OBSTACLE = "stop_between_s", "the stop in a reversal is too long"

    @property
    def least(self) -> float:
        return self.scenario.practice.stop_between_s or 0.0

    def sequencing(self) -> Iterator[Sequencing]:
        for i in self.engines:
            yield Sequencing(i, (self.history(i).sign, self.history(i).stopped_s), self._after)

    def _after(self, memory: tuple[int, float], sign: int) -> tuple[int, float] | None:
        """The memory is the way that the engine last ran, and the seconds since, until they are enough."""
        last, stopped = memory
        if not sign:
            return last, min(stopped + self.scenario.problem.segment_s, self.least)
        return None if sign * last < 0 and stopped < self.least * (1 - _ROUNDING) else (sign, 0.0)

    def check(self, schedule: Schedule, track: Track) -> Finding:
        found = [(own, i) for i in self.engines for own in self.reversals(schedule, i, schedule.t_f)[0]]
        if not found:
            return Finding()
        (t_s, stopped), engine = min(found, key=lambda pair: pair[0].stopped_s)
        spare = stopped - self.least
        margin = Margin.of(
            "stop in reversal",
            "Stop in a reversal, over the least",
            0.0 if abs(spare) <= _ROUNDING * self.least else spare,
            "s",
            t_s,
            f"{self.key(engine)} stops for {stopped:.3g} s, against {self.least:g} s, before it reverses",
        )
        return Finding({"stop_between": margin.replace(text=f"{stopped:.3g} s, at least {self.least:g} s")})


class EndStopped(_EngineRule):
    """A berthing ends with each engine at stop, or on no more than the step that stems the weather."""

    KEY, OBSTACLE = "end_stopped", "the ship needs its engine to the last"

    @property
    def lead_s(self) -> float:
        return _STOPPED_S * self.scenario.practice_scale

    def final_range(self, engine: int) -> tuple[float, float]:
        """In SI. Tugs are not counted on, since they may be left unused."""
        scenario, actuation = self.scenario, self.scenario.actuation
        model, steps = scenario_model(scenario), self._steps(engine)
        settings = np.tile(actuation.idle, (len(steps), 1))
        for i in self.engines:
            settings[:, i] = np.interp(steps / steps[-1], self._steps(i) / self._steps(i)[-1], self._steps(i))
        ahead = accelerations(model, scenario.at_berth, settings)[:, 0]
        drift = ahead[steps == 0][0]
        if abs(drift) * _MOORING_S * scenario.practice_scale <= scenario.problem.tolerance.speed_mps:
            return 0.0, 0.0
        against = steps[steps * drift < 0]
        holding = steps[ahead * drift <= 0]
        step = min(holding, key=abs) if len(holding) else max(against, key=abs, default=0.0)
        return min(step, 0.0), max(step, 0.0)

    def _steps(self, engine: int) -> Array:
        control = self.scenario.actuation.controls[engine]
        return control.to_si * self.scenario.practice.usual_steps(control)

    def sequencing(self) -> Iterator[Sequencing]:
        for i in self.engines:
            control, practice = self.scenario.actuation.controls[i], self.scenario.practice
            strongest = np.abs(
                practice.usual_steps(control, practice.near_quay_step if self.scenario.alongside else None)
            ).max()
            running_down = strongest / control.rate if control.rate else 0.0
            yield Sequencing(i, final=self.final_range(i), final_s=1.01 * max(self.lead_s, running_down))

    def check(self, schedule: Schedule, track: Track) -> Finding:
        margins, last = {}, schedule.at(track.t[track.t >= schedule.t_f - self.lead_s])
        for i in self.engines:
            (low, high), key = self.final_range(i), self.key(i)
            values = np.append(last[:, i], track.actuators[-1, i])
            beyond = np.abs(values - values.clip(low, high)).max() / self._steps(i)[-1]
            words = "running against the weather" if values.any() else "at stop"
            fault = f"{key} still runs as the ship arrives" if beyond > _ROUNDING else None
            margins[f"end_stopped_{key}"] = Margin(
                label="at the end",
                text=fault or f"{key} is {words}",
                title=f"At the end, {key}",
                value="running" if fault else words,
                required="at most the step that holds the ship" if low or high else "at stop",
                least=-beyond if fault else 0.0,
                fault=fault,
            )
        return Finding(margins)
