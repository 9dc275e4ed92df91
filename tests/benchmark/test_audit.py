import math

import pytest

import berthing
from berthing.benchmark.audit import audit

QUAY = "port.obstacles=[{corners_m:[[-50,-900],[-50,900],[-300,900],[-300,-900]]}]"
PORT = (
    QUAY,
    "port.chart=null",
    "port.origin=null",
    "port.berth={north_m:0,east_m:0,heading_deg:90}",
    "port.entrance={north_m:1500,east_m:0,heading_deg:180}",
)


def faults(start, *overrides, seconds=1.0, controls=None):
    """What the audit finds in a moment's coasting, besides that it ends nowhere near the goal."""
    keys = {"east_m": 0, "heading_deg": 90} | start
    text = ",".join(f"{key}:{value}" for key, value in keys.items())
    scenario = berthing.build_scenario(*PORT, f"start={{{text}}}", *overrides)
    found = audit(berthing.simulate(scenario, controls or {"rudder_deg": [0, 0]}, seconds))
    assert found[0].startswith("the end errors")
    return found[1:]


@pytest.mark.filterwarnings("ignore")
class TestRules:
    @pytest.mark.parametrize(("heading", "towards"), [(90, 1), (270, -1)])
    def test_closing_speed_on_either_side(self, heading, towards):
        """With a gap of 14 m the limit is 0.1 + 14/140 = 0.2 m/s."""
        start = {"north_m": -50 + 24.4625 / 2 + 14, "heading_deg": heading}
        alongside = "alongside=true", f"port.berth.heading_deg={heading}"
        assert faults(start | {"v_mps": 0.19 * towards}, *alongside) == []
        assert faults(start | {"v_mps": 0.21 * towards}, *alongside) == [
            "the closing speed is over its limit"
        ]
        assert faults(start | {"v_mps": -0.5 * towards}, *alongside) == []

    def test_closing_speed_of_a_swinging_bow(self):
        start = {"north_m": -50 + 24.4625 / 2 + 14}
        assert faults(start | {"r_degps": math.degrees(0.19 / 75)}, "alongside=true") == []
        assert faults(start | {"r_degps": math.degrees(0.21 / 75)}, "alongside=true") != []

    def test_a_current_sets_the_domain_onto_the_quay(self):
        """At rest the domain reaches 36.7 m abeam, which leaves 3.3 m, and the hull is 27.8 m off."""
        start = {"north_m": -10, "v_mps": 0.3}
        current = "current={speed_mps:0.3,toward_deg:180}"
        assert faults(start, current, seconds=10.5) == []
        assert faults(start, current, seconds=11.5) == ["the domain leaves the free water"]
        assert "the hull leaves the free water" in faults(start, current, seconds=94)

    def test_speed_limit_and_orders(self):
        rule = "port.approach_limit={at_berth_kn:2,gain_kn_per_km:0}"
        start = {"north_m": 500, "u_mps": 1.0}
        assert faults(start, rule, seconds=60) == []
        assert faults(start, rule, seconds=60, controls={"propeller_rps": [2.2]}) == [
            "an order is past its limit",
            "the speed is over its limit",
        ]
