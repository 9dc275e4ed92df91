import pytest
from conftest import SMALL, box

import berthing
from berthing.scenario.passage import measured_width


@pytest.mark.parametrize(("gap", "message"), [(0, "no water joins"), (50, "narrows to about 50")])
def test_no_passage(open_water, gap, message):
    walls = [box(700, side * (500 + gap / 2), 1, 500) for side in (-1, 1)]
    port = {"obstacles": walls, "chart": {"north_m": (-500, 2200), "east_m": (-900, 900)}}
    with pytest.raises(berthing.InputError, match=message):
        berthing.optimize(open_water.replace(port=port))


def test_measured_width_leaves_room_to_turn_inside_the_entrance(open_water):
    berth = {"north_m": 1000, "east_m": 1400, "heading_deg": 90}
    wide = open_water.replace(port={"berth": berth}, maneuver="berthing")
    walled = wide.replace(port={"obstacles": [box(700, 0, 200, 600)]})
    assert measured_width(wide) == 600
    narrower = walled.replace(port={"passage_width_m": measured_width(walled)})
    assert berthing.optimize(narrower, **SMALL).feasible
    assert not berthing.optimize(walled.replace(port={"passage_width_m": 600}), **SMALL).feasible
