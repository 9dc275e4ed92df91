import subprocess
import sys

PROGRAM = """
import sys, berthing
scenario = berthing.build_scenario("port=ariake", "wind=15ms")
if sys.argv[1:]:
    berthing.simulate(scenario, {"rudder_deg": [1]}, 50)
print(repr(berthing.optimize(scenario).t_f_s))
"""


def test_a_plan_does_not_depend_on_which_kernel_was_loaded_first(plan):
    alone, after_others = (
        subprocess.run([sys.executable, "-c", PROGRAM, *more], capture_output=True, check=True).stdout
        for more in ([], ["simulate"])
    )
    assert float(alone) == float(after_others)
