"""Velocities from positions and headings, for logs that have none and to check those that do."""

import math

import numpy as np

from berthing.scenario.ship import Ship
from berthing.units import Array

# The noise that a derived speed may keep, in units of √(gL): 8 mm/s for a ship of 150 m.
_NOISE = 2e-4
# The longest smoothing, in units of √(L/g). Any longer rounds off a zigzag.
_LONGEST = 15.0
_FEWEST_TO_SMOOTH = 5


def derived_velocities(t: Array, poses: Array, ship: Ship) -> Array:
    """Rows of (u, v, r) from rows of (north, east, ψ) with no dropout among them."""
    if len(t) < 2:
        return np.zeros((len(t), 3))
    # The heading counts by how far it moves the ship's ends.
    arm = ship.length_m / 2
    north, east, swing = (_slope(t, metres, ship) for metres in (poses * [1, 1, arm]).T)
    cos, sin = np.cos(poses[:, 2]), np.sin(poses[:, 2])
    return np.column_stack([north * cos + east * sin, east * cos - north * sin, swing / arm])


def noise_level(samples: Array) -> Array:
    """The standard deviation of white noise on a smooth signal, from the median third difference."""
    if len(samples) < 4:
        return np.zeros(samples.shape[1:])
    # The median of |x| is 0.6745σ for Gaussian noise, and a third difference has 20 times the variance.
    return np.asarray(np.median(np.abs(np.diff(samples, 3, axis=0)), axis=0) / 0.6745 / math.sqrt(20))


def _slope(t: Array, x: Array, ship: Ship) -> Array:
    """dx/dt by Savitzky and Golay's (1964) local parabolas, over as short a span as the noise allows.

    A slope fitted over a span T to samples τ apart, each with an error σ, has a variance of 12σ²τ/T³.
    σ is judged from samples √(L/g) apart, since a receiver's errors last for several samples.
    """
    from scipy.interpolate import CubicSpline
    from scipy.signal import savgol_filter

    unit_s = math.sqrt(ship.length_m / ship.gravity_mps2)
    even, dt = np.linspace(t[0], t[-1], len(t), retstep=True)
    spline = CubicSpline(t, x - x[0])
    samples, lag = spline(even), max(round(unit_s / dt), 1)
    sigma = float(noise_level(samples[::lag]))
    span = (12 * lag * dt * (sigma / (_NOISE * ship.length_m / unit_s)) ** 2) ** (1 / 3)
    count = min(round(min(span, _LONGEST * unit_s) / dt), len(t) - 1) // 2 * 2 + 1
    if count < _FEWEST_TO_SMOOTH:
        return np.asarray(spline(t, 1))
    return np.interp(t, even, savgol_filter(samples, count, 2, deriv=1, delta=dt))
