"""Relations that any answer must keep, whatever its figures. `--grid` tries every ship in every water."""

import json
from itertools import product

import numpy as np
import pytest
from fleet import five_keys, shipped

import berthing
from berthing.studies.operability.cases import Case, lay_out
from berthing.studies.operability.study import Study

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PODS = {"propulsion": "pods", "propellers": 2, "bow_thruster": {"thrust_kN": 35}}
ESTIMATED = {
    "container": lambda: five_keys("container", 270, 32.2, 11.5, bow_thruster={"thrust_kN": 250}),
    "milliampere": lambda: shipped("milliampere").replace(
        windage=five_keys("ferry", 55, 13, 2.6).rescaled(5).windage
    ),
    "pod_ferry": lambda: five_keys("ferry", 55, 13, 2.6, **PODS),
}
SHIPS = ["esso_osaka", "esso_osaka_3m", "ferry", "twin_ferry", "kvlcc2", *ESTIMATED]
WATERS = ["plain", "push_pull", "on_lines", "shallow", "stream"]
# The bollard pull in kN of each of the two boats that a large ship always has.
PULL = {"container": 600, "kvlcc2": 800}
QUICK = {
    ("pod_ferry", "stream", "berthing"),
    ("esso_osaka", "plain", "unberthing"),
    ("milliampere", "shallow", "unberthing"),
}


def some(cases, quick):
    return [pytest.param(*case, marks=[] if case in quick else pytest.mark.grid) for case in cases]


def in_calm(folder, *keys):
    """The first case of an operability study, on which all its winds build."""
    study = Study([*keys, "optimizer.attempts=3"], {"threads": 1}, folder)
    case = Case(lay_out(folder, study._choices[0], study._criteria, study.options))
    case()
    return case.finished()


def harbour(folder, name, water="plain", turn_deg=0.0, mirrored=False, wind_mps=0.0):
    """The overrides for a basin off a channel, drawn in ship lengths, turned and perhaps mirrored."""
    ship = ESTIMATED[name]() if name in ESTIMATED else shipped(name)
    L, scale = ship.length_m, min(ship.length_m / 150, 1) ** 0.5

    def placed(point):
        own = L * complex(*point)
        own = (own.conjugate() if mirrored else own) * np.exp(1j * np.radians(turn_deg))
        return [float(own.real), float(own.imag)]

    def bearing(degrees):
        return ((-degrees if mirrored else degrees) + turn_deg) % 360

    def pose(point, degrees):
        return dict(zip(("north_m", "east_m"), placed(point), strict=True), heading_deg=bearing(degrees))

    shores = {
        "quay": [(0.6, -3), (0.6, 4), (-2, 4), (-2, 12), (3, 12), (3, -12), (-2, -12), (-2, -5)],
        "far bank": [(-6, -12), (-6, 12), (-8, 12), (-8, -12)],
    }
    port = {
        "name": "basin",
        "obstacles": [{"name": key, "corners_m": [*map(placed, own)]} for key, own in shores.items()],
        "berth": pose((0, 0), 90),
        "entrance": pose((-4, -8), 80),
        "depth_m": 1.3 * ship.draft_m if water == "shallow" else None,
    }
    for group, data in (("port", port), ("ship", ship.model_dump(mode="json"))):
        (folder / group).mkdir(parents=True, exist_ok=True)
        (folder / group / "own.yaml").write_text(json.dumps(data))
    keys = ["port=own", f"ship={'own' if name in ESTIMATED else name}", "alongside=true", "practice=pilot"]
    keys += [f"wind.speed_mps={wind_mps}", f"wind.from_deg={bearing(200)}"] * bool(wind_mps)
    if water in ("push_pull", "on_lines") or name in PULL:
        keys.append(f"tugs={'on_lines' if water == 'on_lines' else 'push_pull'}")
        keys += [f"tugs.{end}.bollard_pull_kN={PULL[name]}" for end in ("bow", "stern") if name in PULL]
    if name == "esso_osaka_3m":
        # A practice's times are those of real engines and steering gears, and a tank model's are scaled.
        keys += [f"practice.stop_between_s={45 * scale}", f"practice.rudder_rate_degps={2.33 / scale}"]
    if water == "stream":
        corners = [*map(placed, [(-2, -20), (-2, 20), (-9, 20), (-9, -20)])]
        zone = f"corners_m: {corners}, speed_mps: {0.7 * scale}, toward_deg: {bearing(270)}, blend_m: {2 * L}"
        keys.append(f"current.zones=[{{{zone}}}]")
    return keys


@pytest.mark.parametrize(
    ("ship", "water", "maneuver"), some(product(SHIPS, WATERS, ["berthing", "unberthing"]), QUICK)
)
def test_in_calm_with_slack_water_at_the_berth_a_ship_is_a_go(tmp_path, ship, water, maneuver):
    keys = harbour(tmp_path, ship, water)
    outcome = in_calm(tmp_path, *keys, f"maneuver={maneuver}")
    assert outcome.limit_mps == 0, (outcome.cause, outcome.tried)


@pytest.mark.parametrize(
    ("ship", "water", "maneuver", "turn_deg", "mirrored"),
    some(
        [
            *product(["esso_osaka", "container"], ["shallow"], ["berthing", "unberthing"], [137], [False]),
            # These two have no screw that walks, or one of each hand.
            *product(
                ["twin_ferry", "pod_ferry"],
                ["push_pull", "stream"],
                ["berthing", "unberthing"],
                [0, 250],
                [True],
            ),
        ],
        {("twin_ferry", "push_pull", "berthing", 250, True)},
    ),
)
def test_a_turned_or_mirrored_port_takes_as_long(tmp_path, ship, water, maneuver, turn_deg, mirrored):
    """Seeds of one port differ by up to 4%, and so may two ports."""
    seconds = []
    for view in ((0, False), (turn_deg, mirrored)):
        keys = harbour(tmp_path, ship, water, *view, wind_mps=5)
        scenario = berthing.build_scenario(*keys, f"maneuver={maneuver}", config_dir=tmp_path)
        plan = berthing.optimize(scenario, threads=1, attempts=1)
        assert plan.feasible
        seconds.append(plan.total_s)
    assert seconds[1] == pytest.approx(seconds[0], rel=0.04)


@pytest.mark.parametrize("maneuver", ["berthing", "unberthing"])
def test_the_same_orders_get_the_same_margins_in_a_turned_port(tmp_path, maneuver):
    margins = []
    for turn_deg in (0, 137):
        keys = harbour(tmp_path, "container", "stream", turn_deg, wind_mps=8)
        scenario = berthing.build_scenario(
            *keys,
            f"maneuver={maneuver}",
            "port.passage_width_m=700",
            "problem.entry_speed_kn=5",
            "problem.exit_speed_kn=5",
            config_dir=tmp_path,
        )
        orders = {"propeller_rps": [0.5, 0.7, 0, -0.4], "bow_thruster_rps": [2] * 4, "stern_kN": [300] * 4}
        found = berthing.simulate(scenario, orders, 200).verification.margins
        margins.append({key: own.least for key, own in found.items() if own.least is not None})
    assert len(margins[0]) >= 10
    assert margins[1] == pytest.approx(margins[0], rel=0.02, abs=0.02)


@pytest.mark.grid
@pytest.mark.parametrize("maneuver", ["berthing", "unberthing"])
def test_a_mirrored_port_has_the_same_limit_and_a_tug_lowers_none(tmp_path, maneuver):
    limits = []
    for turn_deg, mirrored, from_deg in ((0, False, 180), (90, True, 270)):
        keys = harbour(tmp_path, "twin_ferry", "plain", turn_deg, mirrored)
        more = {"tugs": ["none", "push_pull"], "directions": [from_deg], "resolution_mps": 1, "failures": []}
        study = berthing.operability(*keys, f"maneuver={maneuver}", config_dir=tmp_path, threads=1, **more)
        limits.append(study.table.set_index("tugs")["limit_mps"])
        assert limits[-1]["push_pull"] > limits[-1]["none"] > 0
    assert limits[1].tolist() == pytest.approx(limits[0].tolist(), abs=1.01)
