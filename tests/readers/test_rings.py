import numpy as np
import pytest

from berthing.readers.shapes.rings import closed_rings

SQUARE = [(0, 0), (0, 10), (10, 10), (10, 0), (0, 0)]


@pytest.mark.parametrize(
    ("after", "rest"),
    [
        ([], []),
        # Some programs write the closing corner twice, or run one corner past it.
        ([(0, 0)], []),
        ([(0, 10)], []),
        ([(50, 50)], [range(5, 6)]),
        ([(50, 50), (0, 10)], [range(5, 7)]),
    ],
)
def test_corners_after_a_closed_ring_are_dropped_only_if_they_repeat_it(after, rest):
    assert closed_rings(np.array(SQUARE + after, float), linear=False) == [range(5), *rest]
