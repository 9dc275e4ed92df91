"""What a ship and its tugs may be, and what is said when they are not."""

import pytest
from fleet import BARE, POD, TUG, fitted_with, screw, shipped

import berthing
from berthing import InputError

PITCH = {"diameter_m": 4, "thrust_kN": 400, "astern_thrust_kN": 200}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"ship": {"actuators": {"pod": POD | {"x_m": -140}}}},
            r"actuators.pod.x_m lies off the hull.*give it",
        ),
        (
            {"ship": {"actuators": {"pod": POD | {"y_m": 20}}}},
            r"actuators.pod.y_m lies off the hull.*give it",
        ),
        ({"tugs": {"bow": TUG | {"x_m": 200}}}, r"tugs.bow.x_m lies off the hull"),
        ({"ship": {"actuators": {"bow": POD}}, "tugs": {"bow": TUG}}, r"tugs.bow has the name.*rename it"),
        ({"ship": {"actuators": {"bow_thruster": POD}}}, r"actuators.bow_thruster has the name.*rename it"),
        ({"tugs": {"rudder": TUG}}, r"rudder_deg, is taken; rename rudder"),
        (
            {"tugs": {"bow": TUG | {"sector_deg": [40, 40]}}},
            r"tugs.bow.sector_deg: the sector is empty; write",
        ),
        ({"ship": BARE}, r"no way to move.*tugs=two"),
        ({"ship": {"propeller": None, "bow_thruster": None, "stern_thruster": None}}, "no way to move"),
        ({"tugs": {f"t{i}": TUG for i in range(10)}}, r"13 actuators and tugs, and the limit is 12; merge"),
        ({"ship": {"actuators": {"pod": POD | {"kind": "azimut"}}}}, r"did you mean 'azimuth'"),
        ({"ship": {"actuators": {"wing": screw(coupled_to="main")}}}, r"wing is coupled to.*check the name"),
        ({"ship": {"actuators": {"wing": screw(controllable_pitch=PITCH)}}}, r"both a propeller and a contr"),
        ({"ship": {"propeller": {"tau": None}}}, "tau is missing; add it$"),
        ({"ship": {"propeller": {"Cw": 4}}}, "both tau and Cw.*set one to null"),
        ({"ship": {"rudder": {"kx": None}}}, "kx is missing; add it, or give kappa"),
    ],
)
def test_refusal_names_the_key_and_the_mend(nanko, changes, message):
    with pytest.raises(InputError, match=message):
        nanko.replace(**changes)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("ship.hull.m23=9000", r"ship.hull: the mass matrix is not positive definite; m23 and m32"),
        ("ship.hull.m11=-5", r"ship.hull.m11 should be greater than 0"),
        ("wind=10ms", r"ship.windage is null.*wind=calm"),
    ],
)
def test_matrix_ships_refusals(override, message):
    with pytest.raises(InputError, match=message):
        berthing.build_scenario("ship=milliampere", "port=canal", override)


def test_name_repeated_in_a_file_is_refused(tmp_path):
    (tmp_path / "tugs").mkdir()
    (tmp_path / "tugs/mine.yaml").write_text("bow: {x_m: 54, bollard_pull_kN: 300, fade_kn: 6}\n" * 2)
    with pytest.raises(InputError, match="bow"):
        berthing.build_scenario("tugs=mine", config_dir=tmp_path)


def test_rudder_lower_than_its_propeller_is_warned_of():
    assert fitted_with(main=screw()).cautions() == []
    (caution,) = shipped("kvlcc2", "ship.rudder.HR_m=8").cautions()
    assert "η = 1.23" in caution


def test_least_time_does_not_hold_a_brisk_boat_back():
    # 63 m at its top speed of 2.53 m/s.
    assert berthing.build_scenario("ship=milliampere", "port=canal").problem.t_f_min_s < 25
