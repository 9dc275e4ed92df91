import numpy as np
import pytest
from conftest import SMALL, box

import berthing
from berthing.benchmark.audit import audit
from berthing.benchmark.harbours import random_scenario
from berthing.config.search import options_by_name
from berthing.optimizers.cmaes.search import route_waypoints
from berthing.planner import Planner

TINY_CMAES = {"max_generations": 60, "restart_generations": 20}


@pytest.mark.parametrize("wind", ["calm", "15ms"])
@pytest.mark.parametrize("maneuver", ["berthing", "unberthing"])
@pytest.mark.parametrize("port", ["nanko", "nanko_offshore", "ariake"])
def test_feasible_on_every_shipped_port(port, maneuver, wind):
    plan = berthing.optimize(
        berthing.build_scenario(f"port={port}", f"maneuver={maneuver}", f"wind={wind}"), **SMALL
    )
    assert plan.feasible
    assert audit(plan) == []


def test_small_budget_beats_the_paper_by_seven_percent(plan):
    assert plan.t_f_s < 0.93 * 1081.6


@pytest.mark.parametrize(
    "overrides",
    [
        "domain=paper",
        "domain=hull",
        "ship=ferry",
        "ship=esso_osaka_3m port=pond",
        "port=example",
        "ship.stern_thruster=null ship.propeller.max_astern_rps=1.5",
        "ship.bow_thruster=null ship.stern_thruster=null maneuver=unberthing",
    ],
)
def test_other_domains_ships_and_ports(overrides, recwarn):
    assert berthing.optimize(berthing.build_scenario(*overrides.split()), **SMALL).feasible


@pytest.mark.parametrize("seed", [0, 1])
def test_random_harbour(seed):
    plan = berthing.optimize(random_scenario(seed))
    assert plan.feasible
    assert audit(plan) == []


def test_known_minimum_time(open_water):
    """With nothing in the way, full ahead is fastest, and m·du = a·u² + b·u + c gives its time by
    quadrature.
    """
    ship = open_water.ship.replace(air_density_kgpm3=0, bow_thruster=None, stern_thruster=None)
    screw, q = ship.propeller, 1025 * 150 * ship.draft_m / 2
    u = np.linspace(0, 3.9, 200_001)
    nD, uP = 2.08 * 4.2, u * (1 - screw.wP0)
    force = (
        1025 * 4.2**2 * (1 - screw.tP) * (screw.k0 * nD**2 + screw.k1 * uP * nD + screw.k2 * uP**2)
        + q * ship.hull.X0F * u**2
    )
    dt = (ship.inertia.m + ship.inertia.mx) * q * 150 / force * u[1]
    least = np.interp(1499, np.cumsum(u * dt), np.cumsum(dt))
    assert least - 0.01 <= berthing.optimize(open_water.replace(ship=ship), **SMALL).t_f_s < least + 0.2


def test_takes_the_quicker_of_two_channels(open_water):
    # The straight way is a slot that only a crawling domain fits.
    walls = [box(750, 140, 400, 100), box(750, -1040, 400, 1000)]
    scenario = open_water.replace(port={"obstacles": walls, "entrance": {"north_m": 2200}})
    plan = berthing.optimize(scenario, starts=24, hops=0)
    assert plan.feasible
    assert plan.trajectory()["east_m"].max() > 240


@pytest.mark.parametrize(
    ("optimizer", "budget"),
    [("guided", {"starts": 8, "hops": 4}), ("cmaes", TINY_CMAES | {"first_population": 120})],
)
def test_same_seed_same_plan_on_any_threads(nanko, optimizer, budget):
    one, two, other = (
        berthing.optimize(nanko, optimizer, seed=seed, threads=threads, **budget)
        for seed, threads in ((0, 1), (0, 2), (1, 2))
    )
    assert (one.controls, one.t_f_s, one.search.evaluations) == (
        two.controls,
        two.t_f_s,
        two.search.evaluations,
    )
    assert one.controls != other.controls


def test_cmaes_doubles_its_population_and_leaves_no_trace(nanko, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    history = berthing.optimize(nanko, "cmaes", aid="none", max_generations=12, restart_generations=2).history
    assert history.groupby("restart")["population"].first().tolist() == [20, 40, 80, 160, 240, 240]
    assert {"J", "axis_min", "deviation_max"} <= set(history)
    assert not list(tmp_path.iterdir())
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


def test_cmaes_solves_from_the_route():
    scenario = berthing.build_scenario("domain=paper", "maneuver=unberthing")
    assert berthing.optimize(scenario, "cmaes", aid="route", max_generations=400).feasible


def test_waypoints_lie_along_the_route_in_water(nanko):
    points = route_waypoints(nanko)
    assert len(points) == 3
    assert (nanko.waters.room(points) > 100).all()


def test_cmaes_resumes_to_the_same_result(nanko, tmp_path):
    options, path = options_by_name("cmaes", 0, 1, None, TINY_CMAES), tmp_path / "checkpoint.json"

    def die(status):
        if status.share > 0.8:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        Planner(nanko, options, die, checkpoint=path).run()
    shares = []
    resumed = Planner(nanko, options, lambda status: shares.append(status.share), checkpoint=path).run()
    whole = Planner(nanko, options).run()
    assert min(shares) > 0.6
    assert (resumed.controls, resumed.search.evaluations) == (whole.controls, whole.search.evaluations)
    with pytest.raises(berthing.InputError, match="another search"):
        Planner(nanko.replace(reserve=0.1), options).run(path)


@pytest.mark.parametrize(("optimizer", "budget"), [("guided", {}), ("cmaes", TINY_CMAES)])
def test_warm_start_is_never_worse_and_takes_up_slack(nanko, plan, optimizer, budget):
    again = berthing.optimize(nanko, optimizer, init=plan, **budget)
    assert again.feasible
    assert again.t_f_s <= plan.t_f_s
    # The planner keeps a feasible `init` by itself, so only a gain shows that the optimizer did anything.
    stricter = nanko.replace(problem={"tolerance": {"position_m": 0.2, "speed_mps": 0.02}})
    slack = berthing.optimize(stricter, init=plan)
    assert slack.feasible
    again = berthing.optimize(nanko, optimizer, init=slack, **budget)
    assert again.feasible
    assert again.t_f_s < slack.t_f_s - 0.5


@pytest.mark.parametrize(
    "change",
    [
        {"wind": {"speed_mps": 8}},
        {"port": {"entrance": {"east_m": -1800}}},
        {"problem": {"segment_s": 60, "segments": 40}},
    ],
)
def test_warm_start_for_a_changed_scenario(nanko, plan, change):
    replan = berthing.optimize(nanko.replace(**change), init=plan)
    assert replan.feasible
    assert "starts" not in set(replan.history["stage"])


def test_a_stopped_search_hands_over_its_best(nanko):
    plan = berthing.optimize(
        nanko, starts=500, watch=lambda status: bool(status.best and status.best.feasible)
    )
    assert (plan.feasible, plan.search.interrupted) == (True, True)
    assert plan.history["runners"].max() < 50
