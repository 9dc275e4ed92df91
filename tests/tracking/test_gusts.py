import numpy as np
import pytest
from scipy.signal import welch

from berthing.scenario.scenario import Wind
from berthing.tracking.gusts import gusty_air

WESTERLY = Wind(speed_mps=10, from_deg=270)


def gusts(height):
    north, east = gusty_air(WESTERLY, 0.15, height, 200_000, 0.25, np.random.default_rng(0)).T
    return east, north


def test_gusts_have_their_mean_and_intensity():
    along, across = gusts(20)
    assert (along.mean(), across.mean(), along.std(), across.std()) == pytest.approx(
        (10, 0, 1.5, 1.2), abs=0.06
    )


# IEC 61400-1 has Λ = 0.7 z up to 42 m, and the integral scales 8.1 Λ and 2.7 Λ.
@pytest.mark.parametrize(("height", "scales_m"), [(20, (113.4, 37.8)), (100, (340.2, 113.4))])
def test_the_spectrum_has_the_standards_integral_scales(height, scales_m):
    for series, scale in zip(gusts(height), scales_m, strict=True):
        f, density = welch(series, fs=4, nperseg=4096)
        # For Kaimal's spectrum, S^(−3/5) is a straight line in f whose slope over its intercept is 6 L/V.
        band = (f > 0.002) & (f < 0.1)
        slope, intercept = np.polyfit(f[band], density[band] ** -0.6, 1, w=density[band] ** 0.6)
        assert 10 * slope / intercept / 6 == pytest.approx(scale, rel=0.2)


def test_calm_has_no_gusts():
    assert not gusty_air(Wind(), 0.15, 20, 10, 1.0, np.random.default_rng(0)).any()
