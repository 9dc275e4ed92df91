import pytest

import berthing


def test_preset_fits_the_ship_and_its_rate_follows_the_pull():
    tugs = berthing.build_scenario("tugs=two", "ship.length_m=100", "tugs.stern.bollard_pull_kN=100").tugs
    assert [(tug.x_m, tug.rate_kNps, tug.rate_degps) for tug in tugs.values()] == [(36, 15, 3), (-36, 5, 3)]


def test_tugs_in_metres_read_as_written(tmp_path):
    (tmp_path / "tugs").mkdir()
    (tmp_path / "tugs/mine.yaml").write_text("aft: {x_m: -54, y_B: 0.5, bollard_pull_kN: 300, fade_kn: 6}")
    scenario = berthing.build_scenario("tugs=mine", config_dir=tmp_path)
    tug = scenario.tugs["aft"]
    assert (tug.x_m, tug.y_m, tug.rate_kNps, tug.rate_degps) == (-54, 24.4625 / 2, None, None)
    assert scenario.actuation.keys[4:] == ("aft_kN", "aft_deg")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("+tugs.bow.x_m=50", "tugs.bow has both x_L and x_m"),
        ("tugs.bow.x_L=54", "tugs.bow.x_L lies off the hull"),
        ("tugs.bow.rise_s=0", "tugs.bow.rise_s should be greater than 0"),
    ],
)
def test_bad_tug_is_refused(override, message):
    with pytest.raises(berthing.InputError, match=message):
        berthing.build_scenario("tugs=two", override)


def test_preset_is_weakened_for_a_boat():
    with pytest.warns(UserWarning, match="holds its pull to 0.234 kN"):
        tug = berthing.build_scenario("ship=milliampere", "port=canal", "tugs=two").tugs["bow"]
    assert (tug.bollard_pull_kN, tug.rate_kNps) == pytest.approx((0.234345, 0.0117173), rel=1e-5)
