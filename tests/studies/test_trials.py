import numpy as np
import pandas as pd
import pytest
from fleet import shipped

import berthing
from berthing.studies.trials import run_trials

MODEL_7M = (
    "ship.length_m=7",
    "ship.hull.R0=0.0175",
    "ship.propeller.wP0=0.4",
    "ship.propeller.max_ahead_rps=1.7",
)


def measures(ship, speed_kn=None):
    return run_trials(ship, speed_kn).measures.set_index("measure")


def test_trials_scale_and_match_a_simulated_turn(nanko):
    large, small = (
        run_trials(ship).measures.set_index("measure")["value"]
        for ship in (nanko.ship, nanko.ship.rescaled(6))
    )
    assert small.tolist() == pytest.approx(large.tolist(), rel=1e-3)
    scenario = nanko.replace(port={"entrance": {"north_m": 0, "east_m": -3000, "heading_deg": 0}})
    turn = berthing.simulate(
        scenario, {"rudder_deg": [35] * 5, "propeller_rps": [2.08] * 5}, 450
    ).trajectory()
    assert large["advance, starboard"] == pytest.approx(
        np.interp(90, turn["heading_deg"], turn["north_m"]) / 150, rel=0.01
    )
    assert large["tactical diameter, starboard"] == pytest.approx(
        np.interp(180, turn["heading_deg"], turn["east_m"] + 3000) / 150, rel=0.01
    )


@pytest.mark.parametrize(
    ("overrides", "lengths", "overshoots"),
    [
        ((), [3.62, 3.56, 3.71, 3.59], [5.8, 20.5, 11.8]),
        (MODEL_7M, [3.31, 3.26, 3.36, 3.26], [5.2, 15.8, 10.9]),
    ],
)
def test_kvlcc2_matches_the_published_simulations(overrides, lengths, overshoots):
    ship = shipped("kvlcc2", *overrides)
    found = measures(ship, 15.5 * np.sqrt(ship.length_m / 320))["value"]
    turns = [f"{name}, {side}" for name in ("advance", "tactical diameter") for side in ("starboard", "port")]
    zigzags = [f"{name} overshoot, starboard" for name in ("10/10 first", "10/10 second", "20/20 first")]
    assert found[turns].tolist() == pytest.approx(lengths, rel=0.05)
    assert found[zigzags].tolist() == pytest.approx(overshoots, abs=2)


@pytest.mark.parametrize(("seconds", "first", "second"), [(8, 10, 25), (20, 15, 32.5), (40, 20, 40)])
def test_imo_limits_follow_the_time_to_sail_a_length(seconds, first, second):
    ship = shipped("esso_osaka", "ship.propeller.max_ahead_rps=10")
    limits = measures(ship, 150 / seconds * 3600 / 1852)["imo_limit"]
    assert limits.tolist() == pytest.approx([*[4.5, 5, 2.5, first, second, 25] * 2, 15])


def test_verdicts():
    assert measures(shipped("kvlcc2"), 15.5)["met"].all()
    met = measures(shipped("kvlcc2", "ship.rudder.max_deg=10", "ship.propeller.max_astern_rps=0.4"))["met"]
    assert not met[["advance, port", "tactical diameter, starboard", "crash stop track reach"]].any()


def test_crash_stop_is_at_full_astern(nanko):
    scenario = nanko.replace(port={"entrance": {"north_m": 0, "east_m": -3000, "heading_deg": 0}})
    stop = berthing.simulate(
        scenario, {"rudder_deg": [0] * 6, "propeller_rps": [-2.08] * 6}, 540
    ).trajectory()
    stop = stop[stop["u_mps"] > 0]
    reach = np.hypot(stop["north_m"].diff(), stop["east_m"].diff()).sum() / 150
    assert measures(nanko.ship, 8)["value"]["crash stop track reach"] == pytest.approx(reach, rel=0.005)


def test_pods_steer_and_stop():
    damping = {"d11": {"linear": 0, "u": 200, "uu": 0}, "d33": {"linear": 3000}}
    ship = shipped("milliampere").replace(hull=damping)
    trials = run_trials(ship)
    found = trials.measures.set_index("measure")["value"]
    # m·du = −T − d·u² stops a ship from its full speed in (m/2d)·ln 2.
    assert trials.speed_kn == pytest.approx(np.sqrt(1000 / 200) * 3600 / 1852, rel=1e-5)
    assert found["crash stop track reach"] == pytest.approx(2389.657 / 400 * np.log(2) / 5, rel=1e-3)
    assert 0 < found["advance, starboard"] == pytest.approx(found["advance, port"])
    assert np.degrees(trials.tracks["turn to starboard"].actuators[-1, [1, 3]]) == pytest.approx([35, -35])


def test_shallow_water_widens_the_turn(cli, tmp_path):
    arguments = "speed_kn=7", "port.depth_m=11.6", "figures=[]", "hydra.run.dir=run"
    status, text = cli("trials", *arguments)
    assert (status, "from 7.00 kn in 11.6 m of water" in text, "1.153 draughts" in text) == (0, True, True)
    shallow = pd.read_csv(tmp_path / "run/trials.csv", index_col="measure")["value"]
    assert (
        shallow["tactical diameter, port"]
        > 1.2 * measures(shipped("esso_osaka"))["value"]["tactical diameter, port"]
    )


@pytest.mark.parametrize(
    ("override", "said"),
    [
        ("speed_kn=12", "makes 8.02 kn"),
        ("port.depth_m=9", "aground"),
        ("ship.propeller=null", "no steady speed"),
    ],
)
def test_refusals(cli, tmp_path, override, said):
    status, text = cli("trials", override)
    assert (status, said in text, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("degrees", [10, 20])
def test_zigzag_puts_the_helm_over_by_its_angle_to_each_side(degrees):
    helm = run_trials(shipped("kvlcc2"), 15.5).helm[f"{degrees}/{degrees} zigzag, starboard first"]
    assert np.degrees([helm.min(), helm.max()]) == pytest.approx([-degrees, degrees])


@pytest.mark.parametrize(("side", "sign"), [("starboard", 1), ("port", -1)])
def test_initial_turning_is_the_run_to_ten_degrees_and_circles_go_round_and_a_half(nanko, side, sign):
    scenario = nanko.replace(port={"entrance": {"north_m": 0, "east_m": -3000, "heading_deg": 180}})
    turn = berthing.simulate(scenario, {"rudder_deg": [10 * sign] * 2, "propeller_rps": [2.08] * 2}, 180)
    table, trials = turn.trajectory(0.1), run_trials(nanko.ship)
    run = table[(table["heading_deg"] % 360 - 180).abs() <= 10]
    reach = np.hypot(run["north_m"].diff(), run["east_m"].diff()).sum() / 150
    found = trials.measures.set_index("measure")["value"]
    assert found[f"initial turning, {side}"] == pytest.approx(reach, rel=0.02)
    assert np.degrees(trials.tracks[f"turn to {side}"].states[-1, 2]) == pytest.approx(540 * sign, abs=2)


def test_a_stop_that_is_too_good_is_doubted():
    (doubt,) = run_trials(shipped("esso_osaka", "ship.propeller.max_astern_rps=4")).warnings
    assert "too good to be true" in doubt and "reverses at once" in doubt
    assert run_trials(shipped("ferry")).warnings == ()
