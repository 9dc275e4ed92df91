"""Keys and values in the units that mariners use."""

import pytest
from fleet import moving, shipped, thrust

import berthing
from berthing.config.tugs import placed_tugs
from berthing.readers.tables.keys import TableKeys
from berthing.readers.tables.places import PAIRS, PLACES
from berthing.readers.tables.sheet import Sheet
from berthing.scenario.scenario import Wind


@pytest.mark.parametrize("given", [{"speed_kn": "3.6e1"}, {"speed_mps": "36 kn"}, {"speed_kn": "66.672km/h"}])
def test_a_record_converts_a_key_or_a_value(given):
    assert Wind.parse(given).speed_mps == Wind(speed_mps=5).replace(**given).speed_mps == pytest.approx(18.52)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"speed_mps": "36 m"}, "with one of mps, kn"),
        ({"speed_mps": "36 kN"}, "with one of mps, kn"),
        ({"speed_mps": "3,6 kn"}, "decimal point"),
        ({"speed_kn": True}, "should be a number"),
        ({"speed_mps": 5, "speed_kn": 36}, "both speed_mps and speed_kn"),
        ({"speed_ft": 36}, "unknown key"),
    ],
)
def test_a_unit_is_never_dropped(given, message):
    with pytest.raises(berthing.InputError, match=message):
        Wind.parse(given)


def test_tonnes_of_pull_set_a_tugs_rate_too(nanko):
    tugs = {"bow": {"x_L": 0.3, "bollard_pull_t": 50, "rise_s": 10, "fade_kn": 6}}
    tug = nanko.replace(tugs=placed_tugs(tugs, nanko.ship, nanko.port)[0]).tugs["bow"]
    assert (tug.bollard_pull_kN, tug.rate_kNps) == pytest.approx((490.3325, 49.03325))


def test_a_thrusters_power_is_converted_with_a_note():
    ship = shipped("esso_osaka", "+ship.bow_thruster.power_kW=1000", "ship.bow_thruster.max_rps=null")
    assert thrust(ship, moving(), bow_thruster_rps=ship.bow_thruster.max_rps)[1] == pytest.approx(145)
    assert "1000 kW is taken to give 145 kN" in ship.notes()[0]
    with pytest.raises(berthing.InputError, match="both power_kW and max_rps"):
        shipped("esso_osaka", "+ship.bow_thruster.power_kW=1000")


def test_a_cell_is_converted_to_its_columns_unit(tmp_path):
    (tmp_path / "t.csv").write_text("North (m);east\n12,5 m;3 ft\n10ft;4\n7;5 kn\n")
    sheet = Sheet(tmp_path / "t.csv", PLACES, TableKeys(), None)
    east, north = PAIRS["local"]
    assert sheet.values(north) == pytest.approx([12.5, 3.048, 7])
    with pytest.raises(berthing.InputError, match="line 4: east is '5 kn'"):
        sheet.values(east)


def test_length_overall_is_the_outlines_alone(nanko):
    longer = nanko.replace(ship={"length_overall_ft": 525})
    corners = longer.hull.outline(moving())
    assert (corners[:, 0].max(), longer.ship.dimensions.L) == pytest.approx((80.01, 150))
    with pytest.raises(berthing.InputError, match="length_overall_m should be between"):
        nanko.ship.replace(length_overall_m=140)
