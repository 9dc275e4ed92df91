"""Turbulent wind with the Kaimal spectrum of IEC 61400-1."""

import math

import numpy as np

from berthing.scenario.domain import place
from berthing.scenario.scenario import Wind
from berthing.units import Array

# The standard's scale parameter over the height; then, along and across, its integral scales and deviations.
_SCALE_PER_HEIGHT, _HIGHEST_M = 0.7, 60.0
_INTEGRAL_SCALES = np.array([8.1, 2.7])
_DEVIATIONS = np.array([1.0, 0.8])


def gusty_air(
    wind: Wind, intensity: float, height: float, count: int, dt: float, rng: np.random.Generator
) -> Array:
    """The air's (north, east) velocity at `count` times `dt` apart. One gust covers the whole ship.

    Each component is a sum of harmonics with random phases (Shinozuka and Jan 1972) and the spectrum
    S(f) = 4σ²·(L/V)/(1 + 6f·L/V)^(5/3), for its integral scale L and the mean speed V.
    """
    if not wind.speed_mps:
        return np.zeros((count, 2))
    # A longer record than is needed, so that slow gusts are in it and it does not repeat.
    size = 4 * count
    f = np.fft.rfftfreq(size, dt)[:, None]
    time_scales = _INTEGRAL_SCALES * _SCALE_PER_HEIGHT * min(height, _HIGHEST_M) / wind.speed_mps
    spectrum = np.where(f > 0, time_scales / (1 + 6 * f * time_scales) ** (5 / 3), 0.0)
    gusts = np.fft.irfft(np.sqrt(spectrum) * np.exp(2j * np.pi * rng.random(spectrum.shape)), size, axis=0)
    gusts *= intensity * wind.speed_mps * _DEVIATIONS / gusts.std(axis=0)
    return place(
        gusts[:count] + np.array([wind.speed_mps, 0.0]),
        np.array([0.0, 0.0, math.radians(wind.from_deg + 180)]),
    )
