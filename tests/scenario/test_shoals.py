import re

import pytest
import shapely
from invented_chart import HARBOUR, area, at, position, write_harbour, write_port

import berthing
from berthing.config.compose import compose
from berthing.config.scenarios import draft_scenario
from berthing.errors import InputError
from berthing.scenario.checks import check


@pytest.fixture
def draft(tmp_path):
    def build(*overrides, added=(), **keys):
        write_harbour(tmp_path, [*HARBOUR, *added])
        write_port(tmp_path, passage_width_m=150, **keys)
        return draft_scenario(compose("scenario", ["port=charted", *overrides], tmp_path))

    return build


def place_named(fault):
    return tuple(map(float, re.search(r"lat (\S+), lon ([-\d.]+)", fault).groups()))


def test_a_bar_is_named_with_the_least_tide_that_clears_it(draft):
    fault = draft(tide_m=1).fault
    assert "barred by water charted at 9 to 20 m" in fault
    assert "needs a charted 10.06 m at a tide of 1 m; port.tide_m=2.1 would clear it" in fault
    assert place_named(fault)[1] == pytest.approx(at(0, -900)[1], abs=3e-4)
    assert draft(tide_m=2.1).fault is None


def test_the_shallowest_of_several_things_in_the_way_is_named(draft):
    fault = draft(tide_m=1, added=[("OBSTRN", [at(-500, -600), at(40, -600)], {"VALSOU": 8})]).fault
    assert "an obstruction at 8 m" in fault
    assert "port.tide_m=3.1 " in fault


def test_a_gap_too_narrow_at_any_tide_is_placed(draft):
    moles = [
        ("SLCONS", [at(*end), at(*head)], {})
        for end, head in (((-500, -600), (-230, -600)), ((40, -600), (-170, -600)))
    ]
    fault = draft(added=moles).fault
    assert "too narrow at a pier or shore works" in fault
    assert place_named(fault) == pytest.approx(at(-200, -600), abs=4e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"berth": position(-460, 0, 90)}, ["not in safe water", "water charted at 2 to 5 m", "tide_m=9.1 "]),
        ({"berth": position(-330, 200, 90)}, ["wreck 'Petrel' at 6 m", "tide_m=5.1 "]),
        ({"berth": position(-330, 400, 90)}, ["obstruction of unknown depth", "no tide clears"]),
        ({"berth": position(-200, 650, 90)}, ["unsurveyed water", "no tide clears"]),
        ({"berth": position(100, 0, 90)}, ["on land", "no tide clears"]),
    ],
)
def test_a_berth_in_unsafe_water_is_refused_with_the_cause(draft, keys, words):
    fault = draft(**keys).fault
    assert [word for word in words if word not in fault] == []


def test_safe_water_is_not_reused_for_a_ship_that_needs_more(draft):
    scenario = draft().checked()
    for changed in (
        scenario.replace(port={"tide_m": 1.0}),
        scenario.replace(ship=scenario.ship.rescaled(160)),
    ):
        with pytest.raises(InputError, match="build the scenario again"):
            berthing.optimize(changed)
    check(scenario.replace(port={"tide_m": 3.0}))


def test_a_bridge_stops_only_a_ship_known_to_be_taller(draft):
    assert draft("++ship.air_draft_m=30").fault is None
    fault = draft("++ship.air_draft_m=31").fault
    assert "barred by a bridge of 30 m clearance" in fault
    assert "an air draught of 31 m" in fault


def test_a_named_berth_comes_alongside_its_quay(draft):
    built = draft("alongside=true", berth="North Quay")
    port = built.checked().port
    assert port.land.distance(shapely.Point(port.berth.point)) == pytest.approx(24.4625 * 9 / 16, abs=0.02)
    assert built.warnings == ()


def test_the_edge_of_a_shoal_is_not_taken_for_a_quay(draft):
    fault = draft("alongside=true", berth=position(-490, -500, 90)).fault
    assert "lies 81." in fault
    assert "water charted at 2 to 5 m" in fault
    assert "tide_m=9.1 " in fault
    ledge = [("OBSTRN", area(30, 40, -300, 300), {"VALSOU": 7})]
    assert "lies 11." in draft("alongside=true", added=ledge).warnings[0]
    patch = [("OBSTRN", area(34, 40, -60, -5), {"VALSOU": 7})]
    assert "an obstruction at 7 m" in draft("alongside=true", added=patch).warnings[0]
    assert "tide_m=9.1 " in draft("alongside=true", berth=position(-490, -500, 40)).fault
