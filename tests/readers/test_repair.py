"""No shape vanishes, however its rings were written."""

import json

import numpy as np
import pytest
import shapely

from berthing.readers.obstacles.reading import read_obstacles
from berthing.scenario.frame import Origin

ORIGIN = Origin(lat=-33.9, lon=18.4)
OUTER = [(0, 0), (0, 100), (100, 100), (100, 0), (0, 0)]
INNER = [(25, 25), (25, 75), (75, 75), (75, 25), (25, 25)]


def land_of(tmp_path, rings):
    coordinates = [ORIGIN.to_lonlat(ring).tolist() for ring in rings]
    (tmp_path / "a.json").write_text(json.dumps({"type": "Polygon", "coordinates": coordinates}))
    survey = read_obstacles(tmp_path / "a.json", ORIGIN, line_width_m=1, point_width_m=1)
    assert not any("km away" in note for note in survey.notes)
    return shapely.union_all([obstacle.shape for obstacle in survey.obstacles])


@pytest.mark.parametrize(
    ("rings", "area"),
    [
        ([INNER, OUTER], 7500),
        ([OUTER, OUTER], 10_000),
        ([OUTER, OUTER[::-1], INNER], 7500),
        ([OUTER, INNER, INNER], 7500),
        ([OUTER + OUTER], 10_000),
        ([OUTER + OUTER[::-1]], 10_000),
        ([OUTER + INNER[::-1]], 7500),
        ([OUTER, np.add(INNER, 200)], 12_500),
    ],
    ids=[
        "hole first",
        "twice",
        "twice, turned",
        "hole twice",
        "two laps",
        "there and back",
        "keyhole",
        "apart",
    ],
)
def test_malformed_rings_keep_their_land(tmp_path, rings, area):
    assert land_of(tmp_path, rings).area == pytest.approx(area, rel=1e-4)


def test_a_spike_of_no_width_is_a_wall(tmp_path):
    assert land_of(tmp_path, [[*OUTER[:3], (100, 400), *OUTER[2:]]]).contains(shapely.Point(100, 390))


@pytest.mark.parametrize("seed", range(8))
def test_every_corner_of_any_outline_stays_on_land(tmp_path, seed):
    rng = np.random.default_rng(seed)
    for _ in range(25):
        # A coarse grid makes rings touch, repeat and collapse.
        ring = 30.0 * rng.integers(0, rng.choice([2, 4, 50]), (rng.integers(1, 12), 2))
        rings = [[ring], [ring, ring], [ring, ring[::-1]], [np.vstack([ring, ring[::-1]])]][rng.integers(4)]
        assert shapely.dwithin(land_of(tmp_path, rings), shapely.points(ring), 0.11).all(), rings


@pytest.mark.parametrize("seed", range(4))
def test_what_only_one_ring_encloses_is_land(tmp_path, seed):
    rng = np.random.default_rng(seed)
    for _ in range(25):
        hulls = [
            shapely.MultiPoint(rng.uniform(0, 100, (5, 2)) * rng.uniform(0.3, 2)).convex_hull
            for _ in range(3)
        ]
        largest, *others = sorted(hulls, key=lambda hull: -hull.area)
        land = land_of(tmp_path, [shapely.get_coordinates(hull) for hull in hulls])
        assert (largest - shapely.union_all(others) - land).area < 0.1
