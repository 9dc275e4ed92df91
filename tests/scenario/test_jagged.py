import numpy as np
import shapely

from berthing.scenario.jagged import buffered, without_notches

# Teeth 2 m deep, between north 0 and 2, and 14 cm apart.
EAST = np.linspace(0, 100, 12_000)
EDGE = np.column_stack([1 + np.sin(2 * np.pi * np.arange(len(EAST)) / 17), EAST])


def test_the_buffer_of_fine_teeth_is_that_of_their_strip():
    area = buffered(shapely.LineString(EDGE), 30, quad_segs=8)
    assert area.hausdorff_distance(shapely.box(0, 0, 2, 100).buffer(30)) < 0.3


def test_a_long_smooth_line_is_buffered_exactly():
    turn = np.linspace(0, 2 * np.pi, 1000)
    area = buffered(shapely.LineString(500 * np.column_stack([np.cos(turn), np.sin(turn)])), 10, quad_segs=8)
    assert abs(area.area / (2 * np.pi * 500 * 20) - 1) < 1e-3


def test_only_crowded_notches_are_filled():
    water = shapely.Polygon([*EDGE, (40, 100), (40, 104), (2, 104), (2, 200), (-99, 200), (-99, 0)])
    smooth = without_notches(water, 6)
    assert shapely.get_num_coordinates(smooth) < 1500
    assert (smooth - water).area < 1e-9
    assert smooth.covers(shapely.box(-98, 1, -0.001, 199))
    assert smooth.contains(shapely.Point(30, 102))
