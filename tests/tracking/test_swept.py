import numpy as np
import pytest
import shapely
from conftest import box

from berthing.scenario.nautical import UNSAFE
from berthing.simulation.schedule import Track
from berthing.tracking.swept import saturation, swept_area, swept_by

L, B = 150.0, 24.4625


def track(north=0.0, east=0.0, psi=0.0, count=201):
    samples = np.zeros((count, 11))
    samples[:, 0], samples[:, 1], samples[:, 2] = north, east, psi
    return Track(np.arange(float(count)), samples)


def test_a_turn_on_the_spot_sweeps_a_disc(nanko):
    area = swept_by(nanko.ship, track(psi=np.linspace(0, np.pi, 721), count=721)).area
    assert area == pytest.approx(np.pi * (L**2 + B**2) / 4, rel=1e-3)


def test_a_sidestep_and_back_is_not_lost(nanko):
    area = swept_by(nanko.ship, track(east=10 * np.sin(np.linspace(0, np.pi, 201)))).area
    assert area == pytest.approx(L * (B + 10), rel=2e-3)


def test_the_inner_envelope_leaves_out_the_widest_run_of_twenty(nanko):
    obstacles = [box(500, 110, 10, 10, "east"), box(500, -60, 10, 10, "west"), box(500, 40, 1, 1, "hit")]
    scenario = nanko.replace(port={"obstacles": obstacles, "chart": None})
    offsets = [*range(-9, 0), 30, *range(10)]
    swept = swept_area(scenario, [track(np.linspace(0, 1000, 201), east) for east in offsets])
    assert (swept.envelope.area, swept.envelope_95.area) == pytest.approx((1150 * (B + 39), 1150 * (B + 18)))
    table = swept.clearances
    assert table["obstacle"].tolist() == ["hit", "west", "east"]
    assert table["least_m"].tolist() == pytest.approx([0, 41 - B / 2, 70 - B / 2])
    assert table["least_95_m"].tolist() == pytest.approx([30 - B / 2, 41 - B / 2, 91 - B / 2])
    assert table["east_m"].tolist()[1:] == pytest.approx([-50, 100])


def test_a_charted_object_has_one_row_with_its_exact_distance(nanko):
    pier, unknown = box(500, 110, 10, 10, UNSAFE), box(500, -60, 10, 10, UNSAFE)
    thinned = {"kind": "structure", "name": "pier", "wkt_m": shapely.box(490, 101, 510, 120).wkt}
    widths = {"line_width_m": 2, "point_width_m": 2, "thinning_m": 1}
    chart = {"cells": [], "needs": {"depth_m": 11}, "objects": [thinned], **widths}
    scenario = nanko.replace(port={"obstacles": [pier, unknown], "chart": None, "nautical": chart})
    table = swept_area(scenario, [track(np.linspace(0, 1000, 201))]).clearances
    assert table["obstacle"].tolist() == ["uncharted water", "pier"]
    assert table["least_m"].tolist() == pytest.approx([50 - B / 2, 100 - B / 2])


def test_a_charted_shoal_counts_only_where_soundings_leave_it_unsafe(nanko):
    band = {"kind": "depth", "name": "shoal", "depth_m": 9.1, "wkt_m": shapely.box(0, -300, 900, 300).wkt}
    widths = {"line_width_m": 2, "point_width_m": 2, "thinning_m": 1}
    chart = {"cells": [], "needs": {"depth_m": 11}, "objects": [band], **widths}
    port = {"obstacles": [box(500, 110, 10, 10, UNSAFE)], "chart": None, "nautical": chart}
    table = swept_area(nanko.replace(port=port), [track(np.linspace(0, 1000, 201))]).clearances
    assert table["least_m"].min() == pytest.approx(100 - B / 2)


def test_open_water_has_no_clearances(open_water):
    assert swept_area(open_water, [track(np.linspace(0, 1000, 201))]).clearances.empty


def test_time_at_a_limit_counts_both_ends_and_not_rest(nanko):
    scenario = nanko.replace(tugs={"tug": {"x_m": 0, "bollard_pull_kN": 100, "fade_kn": 5}})
    busy, idle = (Track(np.arange(100.0), np.zeros((100, 13))) for _ in range(2))
    busy.actuators[:10, 0], busy.actuators[10:30, 0] = np.radians([[35], [-35]])
    busy.actuators[:, 1], busy.actuators[:50, 4], busy.actuators[:, 5] = 2.0, 1e5, np.pi
    table = saturation(scenario, [busy, idle]).set_index("control")
    assert table["share_at_limit"].to_dict() == pytest.approx(
        {
            "rudder_deg": 0.15,
            "propeller_rps": 0,
            "bow_thruster_rps": 0,
            "stern_thruster_rps": 0,
            "tug_kN": 0.25,
        }
    )
    assert table["worst_run_share"]["rudder_deg"] == 0.3
