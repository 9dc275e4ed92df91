import re

import numpy as np
import pytest
from conftest import ROOT

import berthing
from berthing.config.compose import compose


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("wind.speed_mps=-1", "wind.speed_mps should be greater than or equal to 0"),
        ("wind.speed_mps=nan", "finite"),
        ("wind.sped_mps=3", "did you mean 'speed_mps'"),
        ("+wind.gust=3", "unknown key 'gust'"),
        ("port=nanco", "did you mean 'nanko'"),
        ("maneuver=docking", "'berthing' or 'unberthing'"),
        ("domain=circle", "domain should be"),
        ("reserve=1", "reserve should be less than 1"),
        ("reserve=true", "should be a number"),
        ("ship.length_m=0", "ship.length_m"),
        ("ship.hull.CD=inf", "ship.hull.CD"),
        ("problem.t_f_min_s=3000 problem.t_f_max_s=2000", "must be below"),
        ("problem.segments=5 problem.t_f_max_s=2000", "add segments"),
        ("problem.segment_s=0.1", "raise problem.segment_s"),
        ("wind.speed_mps=1,2", "add -m to sweep"),
        ("wind=15", "write wind.speed_mps="),
        ("wind=12ms", "write wind.speed_mps="),
        ("port=null", "names no port"),
        ("port=[nanko,ariake]", "add -m and leave out the brackets"),
        ("~problem", "removes a key that is needed"),
        ("ship.length_m=1e-9", "ship.length_m should be greater than or equal to 0.1"),
        ("ship.hull=3", "ship.hull should be a group of keys"),
        ("wind:3", "write key=value"),
        ("port.berth.north_m=100", "port.berth is on land (north breakwater and quays)"),
        ("port.berth.north_m=20", "overlaps it by 12.4 m; move it 13.4 m towards 137°"),
        ("+side_to=port", "turn port.berth.heading_deg"),
        ("port.entrance.east_m=-9000", "off the chart"),
        ("port.passage_width_m=2000", "lower port.passage_width_m"),
        ("port.approach_limit={at_berth_kn:1,gain_kn_per_km:1}", "the port's rules allow"),
    ],
)
def test_refusals(override, message):
    with pytest.raises(berthing.InputError, match=re.escape(message)):
        berthing.build_scenario(*override.split())


def test_alongside_written_as_a_word(nanko):
    assert berthing.build_scenario("alongside=no") == nanko


def test_the_papers_figures(nanko):
    problem = berthing.build_scenario("+experiment=paper").problem
    assert (problem.segments, problem.segment_s, problem.t_f_min_s, problem.t_f_max_s) == (25, 90, 630, 2250)
    assert (nanko.problem.segments, nanko.problem.tolerance.yaw_rate_degps) == (25, 0.0764)
    assert berthing.build_scenario("maneuver=unberthing").problem.tolerance.yaw_rate_degps == 0.764
    assert nanko.ship_domain.semi_axes(np.array([0, 0, 0, 4.0, 0])).tolist() == [346.5, 231, 115.5]
    assert nanko.ship_domain.semi_axes(np.array([0, 0, 0, -0.1, 0])).tolist() == pytest.approx(
        [112.5, 112.5, 36.69375]
    )


@pytest.mark.parametrize(("port", "expected"), [("nanko", 137), ("ariake", 236)])
def test_wind_blows_onto_the_berth(port, expected):
    assert berthing.build_scenario(f"port={port}", "wind=15ms").wind.from_deg == expected


def test_rescaled_ship_rescales_the_problem():
    scenario = berthing.build_scenario("ship.length_m=37.5")
    assert scenario.ship.breadth_m == pytest.approx(24.4625 / 4)
    assert scenario.ship.propeller.max_ahead_rps == pytest.approx(4.16)
    assert (
        scenario.problem.segment_s,
        scenario.problem.entry_speed_kn,
        scenario.problem.tolerance.position_m,
    ) == (45, 4, 0.25)
    assert scenario.problem.segments > 25


def test_an_edited_copy_of_a_ship_is_not_rescaled(tmp_path):
    (tmp_path / "ship").mkdir()
    text = (
        (ROOT / "conf/ship/esso_osaka.yaml")
        .read_text(encoding="utf-8")
        .replace("length_m: 150.0", "length_m: 140")
    )
    (tmp_path / "ship" / "mine.yaml").write_text(text, encoding="utf-8")
    ship = berthing.build_scenario("ship=mine", config_dir=tmp_path).ship
    assert (ship.length_m, ship.breadth_m) == (140, 24.4625)


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "conf/experiment").iterdir()))
def test_experiments_compose(name):
    assert compose("optimize", [f"experiment={name}"])["problem"]["t_f_min_s"] == 630
