"""Failures on a straight run north, whose outcomes can be worked out by hand."""

import json
import math

import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import FIXTURES, box
from fleet import POD, fitted_with, five_keys, shipped

import berthing
from berthing.conditions.responses.contact import Hazards, Judge
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.failures import failures_of
from berthing.simulation.schedule import Schedule
from berthing.units import KNOT

KIP = 4.448
# A stopped pod gives no force, so this hull coasts straight.
PODDED = fitted_with(pod=POD | {"y_m": 0}).replace(windage=None)
STERN_BOAT = {"mode": "line", "x_m": -75, "bollard_pull_kN": 600, "fade_kn": 6, "rate_kNps": 30}


def running(open_water, speed=3.0, obstacles=(), orders=None, start=(), t_f=10.0, **changes):
    """A plan that leaves the origin northwards."""
    port = {"obstacles": list(obstacles)} | changes.pop("port", {})
    start = {"north_m": 0, "east_m": 0, "heading_deg": 0, "u_mps": speed} | dict(start)
    scenario = open_water.replace(port=port, start=start, **changes)
    return berthing.simulate(scenario, orders or {scenario.actuation.keys[0]: [0.0]}, t_f)


def wall(bow_to_wall):
    return box(75 + bow_to_wall + 50, 0, 50, 3000, "wall")


def tried(plan, name, t_s=0.0, **keys):
    return berthing.failures(plan, [name], at_s=[t_s], **{"ships": 0, "threads": 1} | keys)


def outcome(plan, name, t_s=0.0, **keys):
    return tried(plan, name, t_s, **keys).table.iloc[0]


def decay(ship):
    """The length over which a coasting ship loses a factor e of its speed, as m·du/dt = X0F·u²."""
    return ship.length_m * (ship.inertia.m + ship.inertia.mx) / -ship.hull.X0F


def test_blackout_coasts_into_a_wall_as_the_resistance_says(open_water):
    ship = PODDED
    row = outcome(running(open_water, 3.0, [wall(600)], {"pod_kN": [200]}, ship=ship), "blackout")
    speed = 3.0 * math.exp(-600 / decay(ship))
    mass = (ship.inertia.m + ship.inertia.mx) * ship.water_density_kgpm3 / 2 * 150**2 * ship.draft_m
    assert (row.contact, row.obstacle, row.clearance_m) == (True, "wall", 0)
    assert row.impact_mps == pytest.approx(speed, rel=2e-3)
    assert row.impact_mj == pytest.approx(mass * speed**2 / 2e6, rel=4e-3)
    assert row.seconds_to_contact == pytest.approx(decay(ship) * (1 / speed - 1 / 3.0), abs=0.6)


def test_clearance_is_that_at_the_horizon_and_the_charts_edge_is_no_contact(open_water):
    reach = decay(open_water.ship) * math.log(1 + 3.0 * 200 / decay(open_water.ship))
    row = outcome(running(open_water, 3.0, [wall(600)], ship=PODDED), "blackout", horizon_s=200)
    assert (row.contact, row.impact_mps, row.leaves_chart) == (False, 0, False)
    assert row.clearance_m == pytest.approx(600 - reach, rel=0.021)
    chart = {"chart": {"north_m": [-500, 400], "east_m": [-500, 500]}, "entrance": {"north_m": 200}}
    found = tried(running(open_water, port=chart), "blackout")
    assert (found.table.contact[0], found.table.leaves_chart[0]) == (False, True)
    assert "leaves the chart" in found.summary()["blackout"]


def test_impact_is_that_of_the_corner_that_touches(open_water):
    quay = box(0, 12.3 + 5 + 50, 1000, 50, "quay")
    found = tried(running(open_water, 0.0, [quay], start={"r_degps": 0.6}), "blackout")
    track = found.response(0).track
    corner = place(hull_corners(open_water.ship), track.states[-2:])[:, 0]
    speed = math.dist(*corner) / np.diff(track.t[-2:])[0]
    assert found.table.impact_mps[0] == pytest.approx(speed, rel=0.03)
    assert speed > 5 * math.hypot(*track.states[-1, 3:5])


def test_a_pile_between_two_samples_is_struck(open_water):
    row = outcome(running(open_water, 4.0, [box(500, 11.5, 0.05, 0.05, "pile")], ship=PODDED), "blackout")
    assert (row.contact, row.obstacle) == (True, "pile")


@pytest.mark.parametrize("name", ["rudder", "engine", "hard_over:to_port", "bow_thruster"])
def test_an_escape_waits_keeps_its_limits_and_clears_everything_when_replayed(open_water, name):
    orders = {"propeller_rps": [1.5], "rudder_deg": [3.0], "bow_thruster_rps": [1.0]}
    plan = running(open_water, 2.0, [box(560, 0, 30, 150, "pier")], orders, reserve=0.25)
    found = tried(plan, name, 5.0)
    assert (outcome(plan, "blackout", 5.0).contact, found.table.contact[0]) == (True, False)
    response = found.response(0)
    replayed = berthing.simulate(response.scenario, response.controls, response.t_f_s)
    hulls = shapely.polygons(place(hull_corners(plan.scenario.ship), replayed.track.states))
    least = shapely.distance(hulls, plan.scenario.port.land).min()
    assert found.table.clearance_m[0] == pytest.approx(least, rel=0.025)
    assert not [fault for fault in replayed.verification.faults if "past its limit" in fault]
    lost = {
        "engine": ("propeller_rps", 0),
        "rudder": ("rudder_deg", 3),
        "bow_thruster": ("bow_thruster_rps", 0),
    }
    key, value = lost.get(name, ("rudder_deg", -35))
    assert response.controls[key] == pytest.approx([value] * 20)
    assert all(response.controls[own][0] == pytest.approx(orders[own][0]) for own in orders.keys() - {key})
    assert response.track.states[0] == pytest.approx(plan.track.states_at(np.array(5.0)))


def test_a_longer_delay_turns_an_escape_into_the_gentlest_contact(open_water):
    plan = running(open_water, 2.0, [wall(330)], {"propeller_rps": [1.0]})
    assert not outcome(plan, "rudder", delay_s=0).contact
    late = outcome(plan, "rudder", delay_s=120)
    astern = {"propeller_rps": [1.0] * 4 + [open_water.limits[0, 1]] * 16}
    problem = {"segment_s": 30, "t_f_max_s": 600}
    states = running(open_water, 2.0, [], astern, t_f=600, problem=problem).track.states
    assert late.contact
    assert 0 < late.impact_mps < 1.03 * states[(states[:, 0] > 330).argmax(), 3]


def test_other_ships_keep_the_plans_clock(open_water):
    fixes = [{"t_s": t, "north_m": 500, "east_m": east} for t, east in ((0, -1250), (500, 1250))]
    traffic = {"ships": [{"name": "crossing ferry", "length_m": 100, "breadth_m": 20, "track": fixes}]}
    orders = {"propeller_rps": [1.0, 1.0]}
    plan = running(open_water, 1.9, [], orders, t_f=180, traffic=traffic)
    row = outcome(plan, "blackout", 170)
    assert (row.contact, row.obstacle) == (True, "crossing ferry")
    assert 170 + row.seconds_to_contact == pytest.approx(250, abs=15)


def test_water_is_too_shallow_by_the_draught_and_not_by_the_keel_clearance():
    def after_a_blackout(depth):
        corners = [[-700, -1720], [-700, -1650], [-900, -1650], [-900, -1720]]
        zone = f"port.depth_zones=[{{name: bank, depth_m: {depth}, corners_m: {corners}}}]"
        scenario = berthing.build_scenario(zone, "port.depth_m=15", "domain=hull")
        return outcome(berthing.simulate(scenario, {"rudder_deg": [0.0]}, 10), "blackout", horizon_s=90)

    draft = shipped("esso_osaka").draft_m
    with pytest.warns(UserWarning):
        over, aground = after_a_blackout(draft + 0.3), after_a_blackout(draft - 0.3)
    assert (over.contact, aground.contact, "bank" in aground.obstacle) == (False, True, True)


def test_a_stern_boat_stops_the_ship_only_where_it_has_room(open_water):
    tugs = {"stern": STERN_BOAT | {"rate_degps": 3, "sector_deg": [179, 181]}}
    assert not outcome(running(open_water, 1.5, [wall(300)], tugs=tugs), "blackout").contact
    crowded = running(open_water, 1.5, [wall(300), box(-100, 0, 5, 5, "dolphin")], tugs=tugs)
    lost = outcome(running(open_water, 1.5, [wall(300)], tugs=tugs), "blackout+stern")
    assert outcome(crowded, "blackout").impact_mps == pytest.approx(lost.impact_mps, rel=1e-6)
    assert lost.impact_mps > 1


def test_the_judge_makes_a_boat_let_go_before_its_line_meets_a_dolphin(open_water):
    """Its line, abeam to starboard, is there after about 100 s, and a full pull takes 20 s to ease."""
    tugs, start = {"stern": STERN_BOAT}, {"actuators": {"stern_deg": 90}}
    plan = running(open_water, 3.0, [box(215, 50, 2, 2, "dolphin")], start=start, tugs=tugs, ship=PODDED)
    pulling = Schedule(300.0, 30.0, np.tile([0, 0, 1e3, math.pi / 2], (10, 1)))
    response = Judge(Hazards(plan.scenario), plan.scenario)(0.0, plan.track.samples[0], pulling)
    assert list(response.schedule.commands[:, 2]) == [1e3] * 2 + [0] * 8


def test_a_current_sets_a_dead_ship_down_at_its_own_speed(open_water):
    current = {"speed_mps": 0.5, "toward_deg": 0}
    row = outcome(running(open_water, 0.5, [wall(100)], current=current), "blackout")
    assert (row.impact_mps, row.seconds_to_contact) == pytest.approx((0.5, 200), rel=5e-3)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("toward", "along", "settles"), [(0.08, 0, True), (0.2, 0, False), (0.05, 0.5, False)]
)
def test_settling_on_the_berths_own_face_is_no_contact(toward, along, settles):
    scenario = berthing.build_scenario("alongside=true")
    start = scenario.port.berth.model_dump() | {"u_mps": along, "v_mps": toward}
    row = outcome(berthing.simulate(scenario.replace(start=start), {"rudder_deg": [0.0]}, 10), "blackout")
    assert (row.settles, row.contact) == (settles, not settles)


def test_each_ship_has_its_own_failures():
    def names(ship, *asked):
        return [one.name for one in failures_of(ship.actuation(), asked)]

    assert names(shipped("esso_osaka")) == ["blackout", "engine", "rudder", "bow_thruster", "stern_thruster"]
    assert names(shipped("kvlcc2"), "hard_over") == ["hard_over:to_port", "hard_over:to_starboard"]
    assert len(names(shipped("twin_ferry"), "engine")) == 2
    pods = fitted_with(left=POD, right=POD | {"y_m": 6})
    assert names(pods) == ["blackout", "engine:left", "engine:right"]
    assert names(pods, "left") == ["engine:left"]
    with pytest.raises(ValueError, match=r"no 'rudder'.*blackout, engine, engine:left"):
        names(pods, "rudder")


def test_the_worst_moment_is_found_between_the_even_ones_whatever_the_threads(open_water):
    """The ship gathers way until 90 s and then goes astern, so that is the worst moment for a blackout."""
    plan = running(open_water, 1.0, [wall(400)], {"propeller_rps": [2.0, -2.0]}, t_f=170)
    found, again = (berthing.failures(plan, "blackout", every_s=64, ships=4, threads=n) for n in (1, 2))
    pd.testing.assert_frame_equal(found.table, again.table)
    assert list(found.table.t_s[~found.table.finer]) == [0, 64, 128]
    assert found.worst.t_s.iloc[0] == pytest.approx(90, abs=64 / 18)
    spread = found.spread.impact_mps / found.worst.impact_mps.iloc[0]
    assert (spread.nunique(), 0.9 < spread.min() < spread.max() < 1.1) == (4, True)


@pytest.mark.parametrize("name", ["format1/plan.json", "format2/tugs.json", "format2/matrices.json"])
def test_command_writes_responses_that_replay_for_old_plans(cli, tmp_path, name):
    plan = berthing.load_plan(FIXTURES / name)
    keys = f"at_s={plan.t_f_s / 2}", "ships=1", "threads=1", "horizon_s=120", "hydra.run.dir=out"
    status, printed = cli("failures", f"plan={FIXTURES / name}", *keys, *["figures=[]"] * ("1" not in name))
    assert (status, "no escape was found" in printed, "anchors" in printed) == (0, True, True)
    table = pd.read_csv(tmp_path / "out/failures.csv")
    wanted = "failure t_s contact impact_mps impact_mj obstacle clearance_m seconds_to_contact"
    assert list(table.columns[:8]) == wanted.split()
    saved = json.loads((tmp_path / "out/responses.json").read_text())
    assert [one["failure"] for one in saved] == list(table.failure)
    problem = {"segment_s": saved[-1]["segment_s"], "segments": 1000}
    scenario = plan.scenario.replace(start=saved[-1]["start"], problem=problem)
    end = berthing.simulate(scenario, saved[-1]["controls"], saved[-1]["t_f_s"]).track.states[-1]
    assert math.hypot(*end[3:5]) == pytest.approx(table.end_speed_mps.iloc[-1], abs=1e-3)
    assert (tmp_path / "out/report.html").exists() == ("1" in name)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("failures=[stern_tug]", "choose from blackout, engine, rudder, hard_over"),
        ("delay_s=700", "less than horizon_s"),
        ("at_s=9999", "past the plan's end"),
    ],
)
def test_command_refuses_before_it_makes_a_folder(cli, tmp_path, key, words):
    status, printed = cli("failures", f"plan={FIXTURES / 'format1/plan.json'}", key)
    assert (status, words in printed, list(tmp_path.iterdir())) == (2, True, [])


def test_dali_strikes_the_bridge_about_as_fast_and_as_soon_as_it_did(open_water):
    """It struck at 6.5 kn, 251 s and 900 to 1100 m after losing power at 8 to 9 kn."""
    ship = five_keys("container", 287, 48.2, 12.2, block_coefficient=0.65)
    bridge = box(ship.outline_length_m / 2 + 1000 + 10, 0, 10, 500, "bridge")
    plan = running(open_water, 8.5 * KNOT, [bridge], ship=ship, port={"depth_m": 15.2})
    row = outcome(plan, "blackout")
    assert (row.impact_mps / KNOT, row.seconds_to_contact) == pytest.approx((6.5, 251), rel=0.08)


@pytest.mark.parametrize("kips", [((30, 60, 90), (70, 130, 210)), ((70, 150, 250), (180, 370, 650))])
def test_californias_braking_forces_give_one_reach_for_each_kind_of_zone(open_water, kips):
    """14 CCR 851.9 gives no distance, but its forces should give the same for any size and current."""
    reaches = []
    for size, forces in zip(((180, 30, 10.3), (240, 42, 13.5)), kips, strict=True):
        ship = five_keys("tanker", *size, block_coefficient=0.8)
        for knots, force in zip((0, 2, 4), forces, strict=True):
            boat = {"mode": "line", "x_m": -size[0] / 2, "bollard_pull_kN": force * KIP, "fade_kn": 6}
            orders = {"stern_kN": [0.0] + [force * KIP] * 39, "stern_deg": [180.0] * 40}
            changes = {"ship": ship, "tugs": {"stern": boat}, "problem": {"segment_s": 30, "segments": 100}}
            changes["current"] = {"speed_mps": knots * KNOT, "toward_deg": 0}
            states = running(open_water, (5 + knots) * KNOT, [], orders, t_f=1200, **changes).track.states
            reaches.append(states[(states[:, 3] < knots * KNOT).argmax(), 0])
    assert 400 < min(reaches) < max(reaches) < 1.3 * min(reaches)
