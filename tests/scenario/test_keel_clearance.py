from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from conftest import SMALL, box
from invented_chart import write_harbour

import berthing
from berthing.conditions.condition import Sampling, Step
from berthing.conditions.keel_clearance import KeelClearance
from berthing.conditions.registry import check
from berthing.errors import InputError
from berthing.scenario.depth.keel import greatest_speed, under_keel
from berthing.scenario.depth.records import DepthGrid, Depths
from berthing.scenario.nautical import Charted
from berthing.simulation.table import depth_columns

DRAUGHT = 10.0566


def eastwards(speed, first=-1500.0, last=-300.0, count=601):
    east = np.linspace(first, last, count)
    states = np.zeros((count, 6)) + np.array([-190, 0, np.pi / 2, speed, 0, 0])
    states[:, 1] = east
    return SimpleNamespace(t=(east - first) / speed, states=states)


def found(scenario, track):
    return KeelClearance(scenario).check(None, track)


def with_shoal(scenario, corners, depth, **keys):
    zone = Charted(kind="depth", name="a shoal", depth_m=depth, wkt_m=shapely.Polygon(corners).wkt)
    return scenario.replace(port={"depths": Depths(needed_m=11.15, zones=(zone,)), **keys})


def test_the_clearance_is_the_depth_less_the_draught_and_the_squat(nanko):
    # At 4 m/s in 13 m, Fh² is 0.1255 and the squat 2.4 × 1.3617 × 0.1255 / 0.9351 = 0.439 m.
    shallow, track = nanko.replace(port={"depth_m": 13.0}), eastwards(4.0)
    columns = depth_columns(shallow, track.states[:1])
    assert [*columns["depth_m"], *columns["keel_clearance_m"]] == pytest.approx([13, 2.505], abs=0.002)
    assert depth_columns(nanko, track.states) == {}
    faults = [
        found(shallow.replace(port={"min_keel_clearance_m": least}), track).margins["keel_clearance"].fault
        for least in (2.50, 2.51)
    ]
    assert [bool(fault) for fault in faults] == [False, True]
    assert under_keel(nanko.ship, 13.0, greatest_speed(nanko.ship, 13.0, 1.7)) == pytest.approx(1.7)


def test_squat_is_warned_of_only_beyond_the_keel_clearance(nanko):
    def said(**keys):
        return found(nanko.replace(port={"depth_m": 13.0, **keys}), eastwards(4.0)).warnings

    assert "squats 0.439 m" in said(keel_clearance_m=0.43)[0]
    assert said(keel_clearance_m=0.45) == said() == []
    assert "touches the bottom" in said(depth_m=10.4)[0]


def test_squat_goes_by_the_speed_through_the_water(nanko):
    port = {"depth_m": 13.0, "keel_clearance_m": 0.5}
    stemming = nanko.replace(port=port, current={"speed_mps": 2.0, "toward_deg": 270})
    assert "making 11.7 kn" in found(stemming, eastwards(4.0)).warnings[0]
    # The triangle of 4 and 2 m/s, 120° apart, has a third side of √28 m/s.
    assert (
        "making 10.3 kn" in found(stemming.replace(current={"toward_deg": 210}), eastwards(4.0)).warnings[0]
    )


@pytest.mark.filterwarnings("ignore")
def test_the_shallowest_water_crossed_counts_in_old_plans_too(tmp_path):
    write_harbour(tmp_path)
    charted = berthing.build_scenario("port=charted", config_dir=tmp_path)
    for scenario in (charted, charted.replace(port={"depths": None})):
        assert "through 11.5 m of water" in found(scenario, eastwards(6.0)).warnings[0]


def test_a_shoal_between_two_samples_and_under_the_side_counts(nanko):
    def least(north):
        scenario = with_shoal(nanko, box(north, -900, 1, 1)["corners_m"], 12)
        return found(scenario, eastwards(1e-3, count=2)).margins.get("keel_clearance")

    assert least(-190 + 13).least == pytest.approx(12 - DRAUGHT, abs=1e-3)
    assert least(-190 + 14) is None


def test_the_search_never_allows_more_than_the_judge(nanko):
    rng = np.random.default_rng(0)
    cells = np.where(rng.random((250, 250)) < 3e-4, 11.5, 14.0)
    grid = DepthGrid.of("", np.array([[-900.0, -900], [2, 0], [0, 2]]), cells, cells < 0)
    depths = Depths(needed_m=11.1, surveys=(grid,))
    scenario = nanko.replace(port={"depths": depths, "obstacles": [], "min_keel_clearance_m": 1.2})
    (term,) = KeelClearance(scenario).terms(Sampling(0, 0, 0, 1e3))
    states = np.c_[rng.uniform(-800, -500, (300, 2)), rng.uniform(0, 7, 300), np.zeros((300, 3))]
    allowed = np.zeros((300, 1))
    for state, out in zip(states, allowed, strict=True):
        term.function(
            SimpleNamespace(**term.figures), Step(state, state, (*term.tables, None), out, None, -1)
        )
    exact = greatest_speed(nanko.ship, depth_columns(scenario, states)["depth_m"], 1.2)
    assert (allowed[:, 0] <= exact + 1e-9).all()
    assert 30 < (exact < 3.5).sum() <= (allowed < 3.5).sum() < 2.5 * (exact < 3.5).sum()


@pytest.mark.parametrize(("toward_deg", "through_water"), [(270, 3.5), (90, 1.5), (0, np.hypot(2.5, 1))])
def test_the_search_counts_the_current_in_the_squat(nanko, toward_deg, through_water):
    port, current = (
        {"depth_m": 13.0, "min_keel_clearance_m": 2.7},
        {"speed_mps": 1.0, "toward_deg": toward_deg},
    )
    (term,) = KeelClearance(nanko.replace(port=port, current=current)).terms(Sampling(0, 0, 0, 1e3))
    state, spare = (
        np.array([*nanko.route.points[len(nanko.route.points) // 2], np.pi / 2, 2.5, 0, 0]),
        np.zeros(1),
    )
    term.function(SimpleNamespace(**term.figures), Step(state, state, (*term.tables, None), spare, None, -1))
    # A squat of 0.243 m in 13 m is that of Fh² = 0.0717, or 3.024 m/s.
    assert spare[0] == pytest.approx(3.024 - through_water, abs=0.005)


def test_an_entrance_passed_too_fast_is_refused_with_a_speed_that_works(nanko):
    # A squat of 0.243 m in 13 m is that of Fh² = 0.0717, or 5.88 kn.
    scenario = nanko.replace(port={"depth_m": 13.0, "min_keel_clearance_m": 2.7})
    with pytest.raises(InputError, match=r"lower problem\.entry_speed_kn to 5\.8 kn"):
        check(scenario)
    check(scenario.replace(problem={"entry_speed_kn": 5.8}))


def test_a_ship_slows_over_a_bar_and_nowhere_else(open_water):
    bar = box(500, 0, 50, 3000)["corners_m"]
    plan = berthing.optimize(with_shoal(open_water, bar, 11.2, min_keel_clearance_m=1.05), threads=1, **SMALL)
    table = plan.trajectory()
    assert plan.feasible
    # A squat of 0.093 m in 11.2 m is that of Fh² = 0.0282, or 3.42 kn.
    assert 3.2 < table.speed_kn[abs(table.north_m - 500) < 125].max() <= 3.43
    assert table.speed_kn.iloc[-1] >= 6
    assert 1.05 <= table.keel_clearance_m.min() < 1.07
