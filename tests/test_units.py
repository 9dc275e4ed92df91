import pytest

from berthing.units import bearing, metres


@pytest.mark.parametrize(
    ("degrees", "text"), [(359.7, "000°"), (-0.2, "000°"), (-90, "270°"), (45.4, "045°")]
)
def test_bearings_run_from_000_to_359(degrees, text):
    assert bearing(degrees) == text


@pytest.mark.parametrize(
    ("length", "text"), [(340.2, "340 m"), (99.97, "100 m"), (8.234, "8.23 m"), (-2e-7, "0 m")]
)
def test_lengths_have_no_exponent(length, text):
    assert metres(length) == text
