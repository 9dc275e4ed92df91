"""The search and its statistics, on made-up criteria whose answers are known."""

import math

import numpy as np
import pytest
from conftest import box

from berthing.readers.winds.record import WindRecord
from berthing.simulation.schedule import Track
from berthing.studies.operability.cases import Outcome
from berthing.studies.operability.downtime import downtime, limit_at
from berthing.studies.operability.limit import Search
from berthing.studies.operability.width import past_start, swept_width
from berthing.studies.operability.wording import knots, percent
from berthing.studies.sequential import sequential_test


def search(chance, seed=0, planned=lambda step: True, share=0.95, confidence=0.95):
    rng = np.random.default_rng(seed)
    return Search(planned, lambda step, _, runs: rng.random(len(runs)) < chance(step), share, confidence)


def test_the_test_keeps_to_its_risk_and_passes_good_plans():
    rng = np.random.default_rng(0)

    def passed(chance):
        return np.mean(
            [sequential_test(lambda r: rng.random(len(r)) < chance, 0.95, 0.1).passed for _ in range(600)]
        )

    assert passed(0.95) <= 0.1
    assert passed(0.99) >= 0.9


def test_runs_go_where_the_answer_is_in_doubt():
    def runs(every):
        return sequential_test(lambda runs: [(n + 1) % every > 0 for n in runs], 0.95, 0.05).runs

    # Fewer than 59 flawless runs cannot show 95% with 95% confidence, since 0.95^58 > 0.05.
    assert runs(2) == 16 < 59 <= runs(10**6) < runs(50)


@pytest.mark.parametrize(
    ("safe", "plans", "expected"),
    [(13, 30, (13, "tracking")), (30, 7, (7, "plan")), (30, 30, (24, None)), (0, 30, (0, "tracking"))],
)
def test_a_sharp_limit_is_found_with_its_cause(safe, plans, expected):
    assert search(lambda step: step <= safe, planned=lambda step: step <= plans).strongest(24) == expected


def test_luck_in_screening_does_not_set_the_limit():
    # Each of the steps from 9 up is just unsafe, so that most screenings end on one of them.
    found = [search(lambda step: 1.0 if step <= 8 else 0.945, seed) for seed in range(150)]
    limits = np.array([one.strongest(24)[0] for one in found])
    assert (limits > 8).mean() <= 0.05
    assert np.median(limits) >= 5
    for one, limit in zip(found, limits, strict=True):
        assert all(attempt.passed or attempt.step > limit for attempt in one.attempts)
        assert one.attempts[-1][:3] == (limit, "confirmation", True)


def test_the_confirmations_share_the_risk(monkeypatch):
    risks = []

    def never_confirmed(arrive, share, risk):
        risks.append(risk)
        return sequential_test(arrive, share, risk)

    monkeypatch.setattr("berthing.studies.operability.limit.sequential_test", never_confirmed)
    found = Search(lambda step: True, lambda _, stage, runs: [stage == "screening"] * len(runs), 0.95, 0.9)
    assert found.strongest(24) == (None, "tracking")
    spent = [risk for risk, one in zip(risks, found.attempts, strict=True) if one.stage == "confirmation"]
    assert len(spent) > 3
    assert sum(spent) <= 0.1


@pytest.mark.parametrize(("safe", "expected"), [(17, 17), (12, None), (3, None)])
def test_winds_that_weaker_tugs_passed_are_not_tried(safe, expected):
    found = search(lambda step: step <= safe)
    assert found.strongest(24, known=12) == (expected, "tracking")
    assert min(attempt.step for attempt in found.attempts) > 12


@pytest.mark.parametrize(("contacts", "cause"), [(4, "contact"), (1, "did not arrive")])
def test_the_cause_is_that_of_the_next_wind_up(contacts, cause):
    failed = {"stage": "screening", "passed": False, "runs": 16, "unsafe": 5, "seed": 0}
    winds = {0: 5 - contacts, 14: 5 - contacts, 11: contacts}
    tried = [failed | {"wind_mps": wind, "contacts": count} for wind, count in winds.items()]
    assert Outcome(limit_mps=10, bound_by="tracking", tried=tried).cause == cause


def test_calm_gets_another_plan_before_it_is_given_up():
    assert search(lambda number: number == 1).calm() == (1, None)
    assert search(lambda number: 0.5).calm() == (None, "tracking")
    assert search(lambda number: 1, planned=lambda *_: False).calm() == (None, "plan")


def test_between_directions_the_lower_limit_holds():
    winds = np.array([30, 31, 119, 120, 200, 300, 359, 0, np.nan])
    limits = limit_at(np.array([120.0, 300, 30]), np.array([12.0, 9, 10]), winds)
    assert limits.tolist() == [10, 10, 10, 12, 9, 9, 9, 9, 9]


def test_downtime_by_month_and_its_spells():
    # From 22:00 on 31 January. One missing hour is bridged, and ten are not.
    hours, speeds = np.array([[0, 11], [1, 11], [2, 11], [4, 11], [5, 10], [6, 12], [17, 12], [18, 0]]).T
    t = np.datetime64("2021-01-31T22:00:00").astype(float) + 3600.0 * hours
    record = WindRecord("", t, speeds, np.full(8, 90.0))
    rows = {row.pop("month"): row for row in downtime(record, np.array([90.0]), np.array([10.0]))}
    assert rows[1] == {"share": 1, "longest_spell_h": 2, "records": 2}
    assert rows[2] == {"share": 4 / 6, "longest_spell_h": 3, "records": 6}
    assert rows["all"] == {"share": 6 / 8, "longest_spell_h": 5, "records": 8}
    assert math.isnan(rows[3]["share"])
    assert list(downtime(record, np.array([90.0]), np.array([np.nan])))[-1]["share"] == 1


def test_downtime_weighs_each_record_by_its_time():
    # A station reports each hour for two calm days, and each ten minutes through a day of gale.
    minutes = np.append(np.arange(0, 48 * 60, 60), np.arange(48 * 60, 72 * 60, 10))
    record = WindRecord("", 60.0 * minutes, 20.0 * (minutes >= 48 * 60), np.full(len(minutes), 90.0))
    whole = list(downtime(record, np.array([90.0]), np.array([10.0])))[-1]
    assert (whole["share"], whole["longest_spell_h"]) == pytest.approx((1 / 3, 24), rel=0.03)


def test_width_is_the_spread_plus_the_hull_at_its_drift_angle(nanko):
    t, ship, drift = np.linspace(0, 1000, 200), nanko.ship, math.radians(10)

    def run(east, heading):
        return Track(t, np.column_stack([t, *(np.full_like(t, x) for x in (east, heading, 1, 0, 0))]))

    widths = swept_width(nanko, run(0, 0), [run(-7, drift), run(5, drift)])
    assert widths[-1, 0] == pytest.approx(1000, abs=0.1 * ship.length_m)
    assert widths[:, 1] == pytest.approx(
        12 + ship.length_m * math.sin(drift) + ship.breadth_m * math.cos(drift)
    )


def test_safe_water_is_measured_to_the_first_obstacle_on_each_side(nanko):
    t, length = np.linspace(0, 1000, 201), nanko.ship.length_m
    run = Track(t, np.column_stack([t, *(np.full_like(t, x) for x in (0, 0, 1, 0, 0))]))
    walls = [box(500, -70, 600, 10), box(500, -150, 600, 10), box(800, 100, 100, 10)]
    scenario = nanko.replace(port={"obstacles": walls, "chart": None})
    widths = swept_width(scenario, run, [run])
    abreast = abs(1000 - widths[:, 0] - 800) <= 100
    assert widths[:, 2] == pytest.approx(np.where(abreast, 60 + 90, 60 + 2 * length))
    # An arrival starts at the far end, and a departure at the berth.
    leaving = scenario.replace(maneuver="unberthing")
    assert past_start(scenario, widths)[[0, -1], 0] == pytest.approx([0, 990 - 2 * length])
    assert past_start(leaving, widths)[[0, -1], 0] == pytest.approx([2 * length, 990])


def test_rounding_never_flatters():
    assert [knots(12.86), knots(25 * 1852 / 3600), knots(1.0)] == ["24", "25", "1.9"]
    assert [percent(share) for share in (0, 2e-4, 0.034, 0.996, 1)] == [
        "0%",
        "<0.1%",
        "3.4%",
        "99.6%",
        "100%",
    ]


def test_a_ship_moving_sideways_sweeps_its_length_overall(nanko):
    t = np.linspace(0, 1000, 201)
    sideways = Track(t, np.column_stack([t, *(np.full_like(t, x) for x in (0, math.pi / 2, 0, -1, 0))]))
    longer = nanko.replace(ship={"length_overall_m": 165.0})
    assert swept_width(longer, sideways, [sideways])[:, 1] == pytest.approx(165.0)
