import numpy as np
import pytest

import berthing
from berthing.studies.trials import run_trials


def test_trials_scale_and_match_a_simulated_turn(nanko):
    large, small = (
        run_trials(ship).measures.set_index("measure")["value"]
        for ship in (nanko.ship, nanko.ship.rescaled(6))
    )
    assert small.tolist() == pytest.approx(large.tolist(), rel=1e-3)
    scenario = nanko.replace(port={"entrance": {"north_m": 0, "east_m": -3000, "heading_deg": 0}})
    turn = berthing.simulate(
        scenario, {"rudder_deg": [35] * 5, "propeller_rps": [2.08] * 5}, 450
    ).trajectory()
    assert large["advance, starboard"] == pytest.approx(
        np.interp(90, turn["heading_deg"], turn["north_m"]) / 150, rel=0.01
    )
    assert large["tactical diameter, starboard"] == pytest.approx(
        np.interp(180, turn["heading_deg"], turn["east_m"] + 3000) / 150, rel=0.01
    )
