import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import ROOT
from fleet import moving, shipped, thrust

from berthing.config.ships import ship_of
from berthing.estimation.cross_flow import fitted_cross_flow
from berthing.simulation.trim import approach_speed

PODS = ["propulsion=pods", "rudder_area_m2=null", "rudder_aspect_ratio=null"]
TWIN = ["propellers=2", "propeller_offset_m=5"]


@pytest.fixture
def estimate(cli, tmp_path):
    def run(*changes):
        status, text = cli("estimate", "file=ship.yaml", *(f"++particulars.{change}" for change in changes))
        return text, None if status else ship_of(yaml.safe_load((tmp_path / "ship.yaml").read_text()))

    return run


@pytest.mark.parametrize("name", ["ferry", "twin_ferry"])
def test_shipped_ship_is_what_the_estimate_writes(cli, tmp_path, name):
    assert cli("estimate", f"particulars={name}", "file=ship.yaml")[0] == 0
    fresh, kept = (
        pd.json_normalize(yaml.safe_load(path.read_text())).iloc[0]
        for path in (tmp_path / "ship.yaml", ROOT / f"conf/ship/{name}.yaml")
    )
    for key, value in kept.dropna().items():
        assert fresh[key] == (
            value
            if isinstance(value, str) or key in ("doubts", "assumed")
            else pytest.approx(value, rel=1e-3)
        ), key
    assert cli("estimate", "file=ship.yaml")[0] == 2


def test_regressions_worked_by_hand(estimate):
    # For L 150, B 24, d 6.2 and Cb 0.56: Cb·B/L = 0.0896 and 2d/L = 0.082667.
    text, ship = estimate()
    expected = {
        "inertia": {"m": 0.1792, "mx": 0.00896, "xG": -0.016667},
        "hull": {"Yv": -0.25529, "Yr": 0.05376, "Nv": -0.082667, "Nr": -0.037806},
        "propeller": {"wP0": 0.23},
        "rudder": {"aH": 0.32256, "tR": 0.39, "epsilon": 0.8586, "gammaP": 0.32458, "xH": -0.4, "kx": 0.55},
    }
    for part, values in expected.items():
        assert getattr(ship, part).model_dump(include=set(values)) == pytest.approx(values, rel=1e-4)
    assert thrust(ship, moving(), bow_thruster_rps=-ship.bow_thruster.max_rps)[1] == pytest.approx(
        -200, rel=1e-5
    )
    assert (ship.hull.Yvvv, ship.hull.Nvvr, ship.hull.CD) == pytest.approx((-1.63625, -0.62112, 0.5478))
    assert ("hull: X0A" in text, "WARNING" in text) == (True, False)


def test_fit_recovers_a_cross_flow_that_cubics_can_follow():
    # Cubics fitted to the cross-flow integrals, taken numerically, of CD 0.8, CrY 1.5 and CrN 1.2.
    v, r = (grid.reshape(-1, 1) for grid in np.meshgrid(np.linspace(-0.45, 0, 10), np.linspace(0, 0.9, 10)))
    xi, powers, cubics = np.linspace(-0.4995, 0.4995, 1000), np.hstack([v**3, v * v * r, v * r * r, r**3]), {}
    for name, w, lever in (("Y", v + 1.5 * r * xi, 1), ("N", v + 1.2 * r * xi, xi)):
        terms = np.linalg.lstsq(powers, -0.8 * (np.abs(w) * w * lever).mean(axis=1))[0]
        cubics |= dict(zip((name + key for key in ("vvv", "vvr", "vrr", "rrr")), terms, strict=True))
    found, warnings = fitted_cross_flow(cubics)
    assert (found, warnings) == (pytest.approx({"CD": 0.8, "CrY": 1.5, "CrN": 1.2}, rel=0.15), [])


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ([], "rudder_deg propeller_rps"),
        (TWIN, "port_rudder_deg port_rps starboard_rps"),
        ([*TWIN, "coupled_rudders=false"], "port_rudder_deg port_rps starboard_rudder_deg starboard_rps"),
        (["propulsion=controllable_pitch"], "main_rudder_deg main_pitch_pct"),
        ([*PODS, *TWIN], "port_pod_kN port_pod_deg starboard_pod_kN starboard_pod_deg"),
        (
            [*PODS, "tunnels={second: {thrust_kN: 100, diameter_m: 2, x_m: 55}}"],
            "main_pod_kN main_pod_deg second_rps",
        ),
    ],
)
def test_each_arrangement_makes_its_harbour_speed(estimate, changes, keys):
    _, ship = estimate(*changes)
    assert [key for key in ship.actuation().keys if "thruster" not in key] == keys.split()
    assert approach_speed(ship) == pytest.approx(10 * 1852 / 3600, rel=1e-4)


def test_twin_screws_side_force_helps_the_twist(estimate):
    fixed = thrust(estimate(*TWIN)[1], moving(), starboard_rps=-1)
    controllable = thrust(shipped("twin_ferry"), moving(), starboard_pitch_pct=-50)
    # Backing the starboard screw swings the bow to starboard, and so should its push on the stern.
    assert max(fixed[1], controllable[1]) < 0


@pytest.mark.parametrize(
    ("changes", "said", "written"),
    [
        (["block_coefficient=0.8"], "Cb is 0.8, outside", True),
        (["rudder_area_m2=8"], "η = 1.29", True),
        (["draft_m=62"], "unlike any ship", False),
        (["propellers=2"], "propeller_offset_m", False),
        (["propulsion=pods"], "set rudder_area_m2 to null", False),
        (["rudder_area_m2=null"], "rudder_area_m2 is missing", False),
    ],
)
def test_warnings_and_refusals(estimate, changes, said, written):
    text, ship = estimate(*changes)
    assert (said in text, ship is not None) == (True, written)


def test_the_file_carries_its_delays_and_what_was_assumed(estimate):
    power = "bow_thruster.thrust_kN=null", "bow_thruster.power_kW=2000"
    _, ship = estimate("delays=true", "engine_run_up_s=120", "length_overall_m=162", *power)
    rudder, engine, thruster, _ = ship.controls
    seconds = engine.high / engine.rate, thruster.high / thruster.rate
    assert (rudder.rate, *seconds, ship.outline_length_m) == pytest.approx((2.33, 120, 15, 162), rel=1e-4)
    assert thrust(ship, moving(), bow_thruster_rps=thruster.high)[1] == pytest.approx(290, rel=1e-4)
    notes = " ".join(ship.notes())
    assert all(words in notes for words in ("an estimate from", "2000 kW is taken", "takes 120 s"))
