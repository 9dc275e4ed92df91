"""Chained derivatives against differences of whole manoeuvres, and the coding of orders."""

import numpy as np
import pytest

import berthing
from berthing.kernels.feedback import correct, track_regulator
from berthing.optimizers.local.shooting import Shooting
from berthing.simulation.coding import Coding


@pytest.fixture(scope="module")
def towed():
    return berthing.build_scenario("tugs=two", "wind=10ms", "ship.rudder.rate_degps=2", "reserve=0.1")


def test_segment_models_chain_to_the_whole_manoeuvres_derivatives(towed):
    problem = Shooting(towed, 6)
    z = np.append(4.6, np.random.default_rng(0).uniform(0.2, 0.6, len(problem.lower) - 1))
    A, B, _ = track_regulator(
        problem.transcription,
        problem.programme.targets,
        z,
        problem.samples(z),
        np.zeros(1 + 5 * problem.width),
    )
    for segment, column in [(0, 0), (0, 1), (1, 4), (2, 5), (3, 7), (4, 0)]:
        chained, step = B[segment, column], 1e-5 * np.eye(len(z))[1 + segment * problem.width + column]
        for later in A[segment + 1 :]:
            chained = later @ chained
        whole = (problem.samples(z + step)[-1] - problem.samples(z - step)[-1])[:6] / 2e-5
        assert chained[:6] == pytest.approx(whole, rel=2e-3, abs=1e-6)


def test_feedback_holds_an_unstable_hull_to_its_track(nanko):
    problem = Shooting(nanko.replace(port={"obstacles": []}), 6)
    z = np.append(12.0, np.tile([0.0, 1.0, 0.0, 0.0], 25))
    track, start = problem.samples(z), problem.start + 0.02 * np.eye(11)[4]
    effort = np.append(0.0, np.tile([0.01, 0.0, 0.0, 0.0], 12))
    regulator = track_regulator(problem.transcription, problem.programme.targets, z, track, effort)
    steered = z.copy()
    for segment in range(12):
        error = problem.samples(steered, start)[6 * segment] - track[6 * segment]
        correct(problem.transcription, regulator, problem.bounds, segment, error, steered)
    free, held = (np.hypot(*(problem.samples(own, start)[-1] - track[-1])[:2]) for own in (z, steered))
    assert held < 5
    assert free > nanko.ship.length_m


def test_components_cover_the_disc_and_no_more(towed):
    coding = Coding(towed.actuation, towed.limits)
    bow = [towed.actuation.keys.index(key) for key in ("bow_kN", "bow_deg")]
    for components, (kN, degrees) in {
        (1, 0): (270, 0),
        (1, 1): (270, 45),
        (0, -0.5): (135, -90),
        (-1, 1): (270, 135),
    }.items():
        unknowns = np.zeros((1, coding.width))
        unknowns[0, bow] = components
        assert coding.decode(unknowns)[0, bow] == pytest.approx([1e3 * kN, np.radians(degrees)])
    unknowns = np.random.default_rng(1).uniform(coding.lower, coding.upper, (200, coding.width))
    assert coding.encode(coding.decode(unknowns)) == pytest.approx(unknowns, abs=1e-9)


def test_fixed_controls_have_no_unknown_and_sectors_hold():
    scenario = berthing.build_scenario(
        "ship.stern_thruster=null", "tugs=two", "tugs.bow.sector_deg=[150,250]"
    )
    coding = Coding(scenario.actuation, scenario.limits)
    assert coding.width == len(scenario.actuation.keys) - 1 == 7
    low, high = coding.decode(np.array([coding.lower, coding.upper]))
    angle = scenario.actuation.keys.index("bow_deg")
    assert np.degrees([low[angle], high[angle]]) % 360 == pytest.approx([150, 250])
