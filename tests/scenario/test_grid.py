import numpy as np
import shapely


def test_interpolated_room_is_the_distance_to_the_shore(nanko):
    waters = nanko.waters
    points = np.random.default_rng(0).uniform([-1200, -1900], [100, 300], (2000, 2))
    points = points[shapely.contains(waters.water, shapely.points(points))]
    exact = shapely.distance(waters.water.boundary, shapely.points(points)).clip(max=3 * nanko.ship.length_m)
    errors = np.abs(waters.grid.room_at(points) - exact)
    assert errors.max() < 0.75 * waters.cell
    assert np.median(errors) < 0.01 * waters.cell
