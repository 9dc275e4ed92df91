import re

import numpy as np
import pytest
from conftest import ROOT, SMALL, box
from hydra.core.global_hydra import GlobalHydra

import berthing
from berthing.config.compose import compose
from berthing.scenario.passage import measured_width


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
        ("port.entrance.east_m=-9000", "off the chart"),
        ("port.passage_width_m=2000", "lower port.passage_width_m"),
        ("port.approach_limit={at_berth_kn:1,gain_kn_per_km:1}", "the port's rules allow"),
    ],
)
def test_refusals(override, message):
    with pytest.raises(berthing.InputError, match=re.escape(message)):
        berthing.build_scenario(*override.split())


@pytest.mark.parametrize(("gap", "message"), [(0, "no water joins"), (50, "narrows to about 50")])
def test_no_passage(open_water, gap, message):
    walls = [box(700, side * (500 + gap / 2), 1, 500) for side in (-1, 1)]
    port = {"obstacles": walls, "chart": {"north_m": (-500, 2200), "east_m": (-900, 900)}}
    with pytest.raises(berthing.InputError, match=message):
        berthing.optimize(open_water.replace(port=port))


def test_measured_width_leaves_room_to_turn_inside_the_entrance(open_water):
    berth = {"north_m": 1000, "east_m": 1400, "heading_deg": 90}
    wide = open_water.replace(port={"berth": berth}, maneuver="berthing")
    walled = wide.replace(port={"obstacles": [box(700, 0, 200, 600)]})
    assert measured_width(wide) == 600
    narrower = walled.replace(port={"passage_width_m": measured_width(walled)})
    assert berthing.optimize(narrower, **SMALL).feasible
    assert not berthing.optimize(walled.replace(port={"passage_width_m": 600}), **SMALL).feasible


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


@pytest.mark.filterwarnings("ignore:example.geojson")
def test_example_harbour_measures_its_passage():
    port = berthing.build_scenario("port=example").port
    assert port.passage_width_m == pytest.approx(440, abs=20)
    assert port.chart.north_m == pytest.approx((-1500, 700), abs=2)


PORT = """name: {name}
obstacles: [{{name: quay, corners_m: [[-300, 40], [300, 40], [300, 90], [-300, 90]]}}]
berth: {{lat: "34°40.5'N", lon: 135.2, heading_deg: 010}}
Entrance: {{lat: 34.675, lon: 135.19, heading_deg: 090}}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_users_port_wins_over_a_shipped_one_in_any_encoding(tmp_path, encoding):
    (tmp_path / "port").mkdir()
    (tmp_path / "port" / "nanko.yml").write_bytes(
        PORT.format(name="Bahía").replace("010", "000").replace("\n", "\r\n").encode(encoding)
    )
    port = berthing.build_scenario(config_dir=tmp_path).port
    assert (port.name, port.entrance.heading_deg, port.origin.lat) == ("Bahía", 90, 34.675)
    assert port.entrance.east_m == pytest.approx(-916.5, abs=0.5)
    assert not GlobalHydra.instance().is_initialized()


def test_swapped_entrance(tmp_path):
    (tmp_path / "port").mkdir()
    text = (
        PORT.format(name="x")
        .replace("135.2", "10.2")
        .replace("lat: 34.675, lon: 135.19", "lat: 10.19, lon: 34.675")
    )
    (tmp_path / "port" / "mine.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(berthing.InputError, match="swapped"):
        berthing.build_scenario("port=mine", config_dir=tmp_path)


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


def test_every_public_name_resolves():
    assert all(callable(getattr(berthing, name)) for name in berthing.__all__)
