"""Overlapping windows of logs, cut to one length so that the kernels' lanes predict many at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from berthing.identification.inputs import (
    corrected_air,
    corrected_controls,
    held_means,
    logged_air,
    recent_air,
    water_drift,
)
from berthing.kernels.layout import ENERGY, PSI, SETTINGS, R, U, V
from berthing.kernels.windows import integrate_windows
from berthing.readers.logs import Log
from berthing.readers.logs.velocities import noise_level
from berthing.scenario.ship import Ship
from berthing.simulation.model import pack_model
from berthing.simulation.replay import time_unit
from berthing.units import Array

# The prediction is compared with the log this many times in a window.
CHECKS = 6
# Windows begin this many times in one's length. Ten predicted runs left out no better.
OVERLAP = 3
# A turn counts by how far it moves a point this many lengths from midship.
_ARM_L = 0.3
# The longest step in units of √(L/g), and the most that one may turn, which the kernel's series allow.
_LONGEST_STEP, _MOST_TURN = 2.0, 0.25
# The step is halved until that moves the median window's end by less than this many lengths, or this share
# of the starting ship's error.
_STEP_ERROR_L, _STEP_SHARE, _MOST_HALVINGS = 5e-4, 0.02, 4
# Jumps in the forces, such as a thruster's cut-off, are spread over this speed in units of √(gL): about what
# a step changes it by. A sharp jump would make the error a staircase in every coefficient.
_BLEND = 0.002
# A starting state is smoothed over one of these times to either side, in units of √(L/g).
_SMOOTHING_REACHES = (1, 2, 4, 8)


@dataclass(frozen=True)
class Windows:
    """Arrays with the window first. `controls` and `air` are the logged means over each step of `dt`.

    `run` is the place of each window's log, `recent` its `recent_air`, and `poses` the measured north, east
    and ψ at each check.
    """

    dt: float
    run: Array
    starts: Array
    controls: Array
    air: Array
    recent: Array
    poses: Array

    def of_runs(self, runs: Sequence[int]) -> "Windows":
        chosen = np.isin(self.run, runs)
        arrays = (self.run, self.starts, self.controls, self.air, self.recent, self.poses)
        return Windows(self.dt, *(array[chosen] for array in arrays))

    def errors(self, ship: Ship) -> Array:
        """For each window and check, the errors in north, east and heading, in ship lengths.

        A window is integrated in the frame of its drifting water, in which there is no current.
        """
        drift, every = water_drift(ship, self.recent), self.air.shape[1] // CHECKS
        cos, sin = np.cos(self.starts[:, PSI]), np.sin(self.starts[:, PSI])
        starts = self.starts.copy()
        starts[:, U] -= drift[:, 0] * cos + drift[:, 1] * sin
        starts[:, V] -= drift[:, 1] * cos - drift[:, 0] * sin
        air = corrected_air(ship, self.air) - drift[:, None]
        states = integrate(ship, starts, corrected_controls(ship, self.controls), air, self.dt, every)
        states[..., :2] += drift[:, None] * (self.dt * every * np.arange(1, CHECKS + 1))[:, None]
        return (states[..., :3] - self.poses) * [1 / ship.length_m, 1 / ship.length_m, _ARM_L]


def integrate(ship: Ship, starts: Array, controls: Array, air: Array, dt: float, every: int) -> Array:
    """The states after each `every` steps, from rows of states, with actuators that follow at once."""
    samples = np.zeros((len(starts), SETTINGS + controls.shape[2]))
    samples[:, :ENERGY] = starts
    controls, air = np.ascontiguousarray(controls), np.ascontiguousarray(air)
    model = pack_model(ship, blend=_BLEND * ship.length_m / time_unit(ship), instant=True)
    return integrate_windows(model, samples, controls, air, dt, every)


def cut_windows(ship: Ship, logs: Sequence[Log], window_s: float) -> Windows:
    """With the longest step that integrates this ship accurately."""
    fastest = max(np.quantile(np.abs(log.states[:, R]), 0.99) for log in logs)
    every = math.ceil(window_s / CHECKS * max(1 / (_LONGEST_STEP * time_unit(ship)), fastest / _MOST_TURN))
    windows = _cut(ship, logs, window_s, every)
    for halving in range(1, _MOST_HALVINGS + 1):
        finer = _cut(ship, logs, window_s, every << halving)
        coarse, fine = windows.errors(ship)[:, -1], finer.errors(ship)[:, -1]
        moved, error = (np.median(np.linalg.norm(each, axis=1)) for each in (coarse - fine, fine))
        if moved < max(_STEP_ERROR_L, _STEP_SHARE * error):
            break
        windows = finer
    return windows


def _cut(ship: Ship, logs: Sequence[Log], window_s: float, every: int) -> Windows:
    offsets, parts = np.linspace(0, window_s, CHECKS * every + 1), []
    for run, log in enumerate(logs):
        air = logged_air(log)
        for stretch in log.stretches:
            t, states = log.t[stretch], log.states[stretch]
            spare = t[-1] - t[0] - window_s * (1 - 1e-6)
            if spare < 0:
                continue
            wanted = t[0] + np.linspace(0, spare, round(OVERLAP * spare / window_s) + 1)
            rows = np.unique(np.searchsorted(t, wanted, side="right") - 1)
            edges = t[rows, None] + offsets
            parts.append(
                (
                    np.full(len(rows), run),
                    _smoothed(t, states, rows, time_unit(ship)),
                    _mean_controls(ship, t, log.controls[stretch], edges),
                    held_means(t, air[stretch], edges),
                    recent_air(log.t, air, t[rows], window_s),
                    CubicSpline(t, states[:, :3])(edges[:, every::every]),
                )
            )
    return Windows(float(offsets[1]), *map(np.concatenate, zip(*parts, strict=True)))


def _smoothed(t: Array, states: Array, rows: Array, unit_s: float) -> Array:
    """The states at these rows, by local parabolas. Noise in a start would bias the fit towards more damping.

    Each value takes the widest parabola whose confidence interval meets those of all narrower ones, so that a
    clean signal, or a kink in a noisy one, is left alone.
    """
    best, margin = states[rows], 2 * noise_level(states)
    for value, now in zip(best, t[rows], strict=True):
        low, high = value - margin, value + margin
        for reach in _SMOOTHING_REACHES:
            near = slice(*np.searchsorted(t, [now - reach * unit_s, now + reach * unit_s]))
            if (count := len(t[near])) >= 5:
                smooth = np.polynomial.polynomial.polyfit(t[near] - now, states[near], 2)[0]
                # A parabola's middle has 9/(4·count) of a sample's variance.
                width = margin * 1.5 / math.sqrt(count)
                low, high = np.maximum(low, smooth - width), np.minimum(high, smooth + width)
                value[low <= high] = smooth[low <= high]
    return best


def _mean_controls(ship: Ship, t: Array, controls: Array, edges: Array) -> Array:
    """Each step's steady order with the same effect: revolutions are averaged as n·|n|."""
    squared = np.array([control.law == "revolutions" for control in ship.controls])
    turning = np.array([control.is_angle for control in ship.controls])
    effects = np.where(
        squared, controls * np.abs(controls), np.where(turning, np.unwrap(controls, axis=0), controls)
    )
    means = held_means(t, effects, edges)
    # A stopped propeller must not turn astern by rounding, since its forces jump there.
    means[np.abs(means) < 1e-9 * np.abs(effects).max(axis=0)] = 0.0
    return np.where(squared, np.sign(means) * np.sqrt(np.abs(means)), means)
