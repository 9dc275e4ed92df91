from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import berthing
from berthing import InputError
from berthing.config.ship_files import load_ship
from berthing.identification.coefficients import Unknowns
from berthing.identification.fit import Fitting
from berthing.identification.plausibility import implausibility
from berthing.identification.prediction import predict
from berthing.identification.windows import cut_windows
from berthing.identification.windows import integrate as integrate_lanes
from berthing.output.ship_file import write_ship
from berthing.readers.logs import Log
from berthing.scenario.current import Current
from berthing.simulation.model import air_velocity, pack_model
from berthing.simulation.replay import integrate

T = np.arange(0, 190.1, 0.2)
# North, east, ψ, u, v and r, as on a model with a good receiver and gyro.
NOISE = np.array([0.01, 0.01, 0.003, 0.004, 0.004, 0.002])


@pytest.fixture(scope="module")
def tank():
    return berthing.build_scenario("ship=esso_osaka_3m", "port=pond").ship


@pytest.fixture(scope="module")
def boat(tank):
    """An invented boat with mass and damping matrices, two pods and no windage."""
    hull = {"model": "matrices", "m11": 600, "m22": 800, "m33": 500}
    hull |= {
        "d11": {"linear": 20, "u": 50},
        "d22": {"linear": 80, "v": 200},
        "d33": {"linear": 100, "r": 300},
    }
    pods = {name: {"kind": "azimuth", "x_m": x, "thrust_kN": 0.03} for name, x in (("fore", 1), ("aft", -1))}
    gone = dict.fromkeys(("inertia", "propeller", "rudder", "bow_thruster", "stern_thruster", "windage"))
    return tank.parse(tank.model_dump() | gone | {"hull": hull, "actuators": pods})


def sailed(ship, seed, noise=1.0, drift=0.0):
    """A run under random orders in a steady wind, with any side thrusters stopped."""
    rng = np.random.default_rng(seed)
    low, high = ship.actuation().limits()
    orders = rng.uniform(low / 2, high, (20, len(low))) * [
        c.key.count("thruster") == 0 for c in ship.controls
    ]
    orders[:, 0] = rng.uniform(low[0], high[0], 20)
    controls, wind = orders[(T // 10).astype(int)], np.tile([2.0, 1.3 * seed], (len(T), 1))
    current = Current(speed_mps=2 * drift, toward_deg=(np.degrees(wind[0, 1]) + 180) % 360)
    model, start = pack_model(ship, current=current), np.zeros(7 + len(low))
    states = integrate(model, ship, start, T, controls, air_velocity(*wind.T)).states
    return Log(T, states + noise * rng.normal(0, NOISE, states.shape), controls, wind, (slice(0, len(T)),))


def fitted(ship, logs, **options):
    return Fitting(ship, {f"run{i}": log for i, log in enumerate(logs)}, 10, 30, **options).run()


def test_known_coefficients_are_recovered_from_noisy_logs(tank):
    wind = tank.windage.harmonics(tank.dimensions)
    true = {"hull.X0F": -0.028, "hull.Nv": -0.11, "propeller.k0": 0.40, "windage.Y1": 0.7}
    truth = tank.replace(
        hull={"X0F": -0.028, "Nv": -0.11}, propeller={"k0": 0.40}, windage=wind | {"Y1": 0.7}
    )
    logs = [sailed(truth, seed) for seed in range(3)]
    fit = fitted(tank, logs, hold=["propeller.[tAB]*", "propeller.wP0"])
    table = fit.coefficients.set_index("coefficient")
    for key, value in true.items():
        row = table.loc[key]
        assert (row["evidence"], row["fitted"]) == ("determined", pytest.approx(value, rel=0.1))
        assert abs(row["fitted"] - value) < 3 * row["sd"] < abs(row["start"] - value) * 2
    assert table.loc["bow_thruster.KT_port", "evidence"] == "none"
    assert (fit.ship.bow_thruster, fit.ship.propeller.A) == (tank.bow_thruster, tank.propeller.A)
    unseen = sailed(truth, 9, noise=0)
    before, after = (
        predict(ship, unseen, 10, 30).errors["position_error_L"].median() for ship in (tank, fit.ship)
    )
    assert after < before / 5


def test_any_hull_and_actuators_from_parts_of_one_run(boat):
    truth = boat.replace(hull={"m22": 1000, "d33": {"linear": 100, "r": 450}})
    run = sailed(truth, 1, noise=0.3)
    fit = fitted(boat, [run, sailed(truth, 2, noise=0.3)])
    assert (fit.ship.hull.m22, fit.ship.hull.m11) == pytest.approx((1000, 600), rel=0.05)
    assert fit.ship.hull.d33.r == pytest.approx(450, rel=0.15)
    assert (fit.ship.hull.d23.linear, fit.ship.windage, len(fit.runs)) == (0, None, 6)
    assert "only parts of them were left out" in fit.warnings[0]


def test_sensor_offsets_and_drift_go_into_the_calibration(tank):
    logs = [sailed(tank, seed, noise=0.3, drift=0.008) for seed in range(3)]
    logs = [
        replace(log, wind=log.wind + np.radians([0, 10]), controls=log.controls - np.radians([2, 0, 0, 0]))
        for log in logs
    ]
    fit = fitted(tank, logs, hold=["inertia", "hull", "propeller", "rudder", "windage"])
    assert fit.ship.calibration.offsets == pytest.approx({"wind_from_deg": -10, "rudder_deg": 2}, rel=0.1)
    assert fit.ship.calibration.wind_drift == pytest.approx(0.008, rel=0.1)
    assert fit.errors["after_L"].median() < fit.errors["before_L"].median() / 4
    assert fit.ship.rescaled(150).calibration == fit.ship.calibration


def test_a_run_is_judged_by_a_fit_that_never_saw_it(tank):
    """The last run is of another ship, and is long enough to rule any fit that sees it."""
    draggy = tank.replace(hull={"X0F": -0.04})
    held = ["inertia", "hull.[YNC]*", "propeller", "rudder", "windage", "calibration"]
    short = [replace(sailed(draggy, seed, 0), stretches=(slice(0, 351),)) for seed in range(2)]
    fit = fitted(tank, [*short, sailed(tank, 2, 0)], hold=held)
    errors = fit.errors.groupby("log")[["before_L", "after_L"]].median()
    assert errors.loc["run2", "before_L"] < 1e-6 < 0.03 < errors.loc["run2", "after_L"]


def test_a_ship_that_no_fit_beats_is_kept(tank):
    fit = fitted(
        tank, [sailed(tank, seed, noise=0) for seed in range(2)], hold=["propeller", "rudder", "windage"]
    )
    assert (fit.improved, fit.ship) == (False, tank)


def test_too_little_data_is_refused(tank):
    with pytest.raises(InputError, match=r"too short.*6 whole windows of 30 s, and it takes 8"):
        fitted(tank, [sailed(tank, 0)])


def test_a_straight_run_says_nothing_of_turning(boat):
    ahead, states = np.tile([20.0, 0, 20, 0], (len(T), 1)), np.zeros((len(T), 6))
    # 50u² + 20u = 30 N at 0.6 m/s, so at 40 N the drag is a third more than the boat's.
    states[:, 0], states[:, 3] = 0.6 * T, 0.6
    fit = fitted(boat, [Log(T, states, ahead, None, (slice(0, len(T)),))] * 3, hold=["calibration"])
    drag = fit.ship.hull.d11
    assert (drag.linear + drag.u * 0.6) * 0.6 == pytest.approx(40, rel=0.01)
    assert (fit.ship.hull.d33, fit.ship.hull.m33) == (boat.hull.d33, boat.hull.m33)
    assert set(fit.coefficients.query("coefficient.str.contains('33')")["evidence"]) == {"none"}
    assert "trust the fit only for runs like these" in fit.warnings[0]


def test_lanes_agree_with_the_replay(tank):
    """The logs come from the adaptive replay, with the drift as a current rather than as a moving frame."""
    ship = tank.replace(calibration={"wind_drift": 0.02})
    windows = cut_windows(ship, [sailed(tank, seed, noise=0, drift=0.02) for seed in range(2)], 30)
    assert len(windows.run) > 32
    assert np.median(np.abs(windows.errors(ship)).max(axis=(1, 2))) < 0.003
    assert np.median(np.abs(windows.errors(tank)).max(axis=(1, 2))) > 0.1


def test_a_thrusters_cut_off_leaves_no_steps_in_the_error(tank):
    start = np.array([[0, 0, 0, 0.2, 0, 0]])
    orders, air = np.tile([0, 12.0, 25.0, 0], (1, 30, 1)), np.zeros((1, 30, 2))
    ships = [tank.replace(hull={"X0F": X0F}) for X0F in np.linspace(-0.02, -0.03, 40)]
    gains = np.diff([integrate_lanes(ship, start, orders, air, 1.0, 30)[0, 0, 2] for ship in ships])
    assert np.abs(gains).max() < 2 * np.median(np.abs(gains))


def test_signs_and_fractions_hold_wherever_the_fit_goes(tank):
    unknowns = Unknowns(tank)
    for z in (-5.0, 5.0):
        ship = unknowns.ship(np.full(len(unknowns.coefficients), z))
        assert max(ship.hull.Yv, ship.hull.Nr, ship.hull.X0A, ship.propeller.C6, ship.windage.X1) < 0
        assert 0 < ship.propeller.wP0 < 1
    with pytest.raises(InputError, match=r"did you mean 'hull.Yv'"):
        Unknowns(tank, ["hul.Yv"])


def test_implausible_ships_are_recognised(tank, boat):
    assert implausibility(tank.replace(hull={"X0F": -0.03, "Nv": -0.1}), tank) is None
    assert "does not come to rest" in implausibility(
        boat.replace(hull={"d11": {"linear": -20, "u": 50}}), boat
    )
    assert "top speed" in implausibility(
        boat.replace(hull={"d11": {"linear": 2e3}, "d22": {"linear": 2e3}}), boat
    )


def test_the_command_writes_a_ship_that_other_commands_take(cli, tmp_path, tank):
    (tmp_path / "logs").mkdir()
    for seed in range(3):
        log = sailed(tank.replace(hull={"X0F": -0.035}), seed, noise=0.3)
        names = "t_s north_m east_m heading_rad u_mps v_mps r_radps rudder_rad Welle wind_mps wind_from_rad"
        table = pd.DataFrame(
            np.column_stack([T, log.states, log.controls[:, :2], log.wind]), columns=names.split()
        )
        table.to_csv(tmp_path / f"logs/run_{seed}.csv", index=False)
    logs = "log=logs", "columns.propeller_rps=Welle"
    fit = "fit", "ship=esso_osaka_3m", *logs, "file=mine/ship/fitted.yaml", "hold=[propeller,rudder,windage]"
    status, text = cli(*fit, "hydra.run.dir=fit")
    assert (status, "FITTED to 3 logs" in text, (tmp_path / "fit/prediction.png").exists()) == (0, True, True)
    assert "nothing about" in text and "bow_thruster KT_starboard" in text
    assert "exists already" in cli(*fit)[1]

    ship = berthing.build_scenario("ship=fitted", "port=pond", config_dir="mine").ship
    assert pytest.approx(-0.035, rel=0.05) == ship.hull.X0F
    status, text = cli(
        "replay_log", "-cd", "mine", "ship=fitted", *logs, "figures=[]", "hydra.run.dir=replay"
    )
    assert (status, "Esso Osaka, 3 m model, fitted, L = 3 m" in text) == (0, True)
    assert pd.read_csv(tmp_path / "replay/prediction.csv")["position_error_L"].median() < 0.02
    assert "far past the ship's limit of 2.08" in cli("replay_log", *logs, "figures=[]")[1]


def test_a_fit_that_is_still_poor_says_so(cli, tmp_path, boat):
    """The boat holds its speed under a fifth of the thrust that the model needs, and the fit is held back."""
    (tmp_path / "ship").mkdir()
    write_ship(boat, tmp_path / "ship/boat.yaml", [])
    run = {"t_s": T, "north_m": 0.6 * T, "east_m": 0, "heading_deg": 0, "fore_deg": 0, "aft_deg": 0}
    for i in range(3):
        pd.DataFrame(run | {"fore_kN": 0.003, "aft_kN": 0.003}).to_csv(tmp_path / f"{i}.csv", index=False)
    _, text = cli("fit", "-cd", ".", "ship=boat", "log=.", "pull=1e4", "figures=[]", "file=ship/fitted.yaml")
    assert "FITTED to 3 logs, BUT worse than holding the velocity" in text
    assert "worse than holding the velocity" in load_ship(tmp_path / "ship/fitted.yaml").cautions()[0]


def test_logs_narrow_the_spread_of_what_they_show(tank):
    start = tank.replace(spread={"cross_flow": 0.3, "thrusters": 0.3})
    logs = [sailed(tank.replace(hull={"CD": 1.4}), seed) for seed in range(3)]
    others = ["propeller", "rudder", "windage", "inertia", "calibration", "hull.X*", "hull.N*", "hull.Y*"]
    spread = fitted(start, logs, hold=others).ship.spread
    # The thrusters never run in these logs.
    assert (spread.cross_flow < 0.1, spread.thrusters, spread.rudder) == (True, 0.3, 0)
