import numpy as np
import pytest

import berthing
from berthing.benchmark import textbook
from berthing.simulation.model import scenario_model

ca = pytest.importorskip("casadi")

from berthing.benchmark.peers import blocks, symbolic  # noqa: E402


def test_symbolic_motion_is_the_scalar_twins():
    scenario = berthing.build_scenario("wind=15ms", "current.speed_mps=0.4", "tugs=two")
    x, c = ca.SX.sym("x", 6), ca.SX.sym("c", len(scenario.actuation.keys))
    rates = ca.Function("rates", [x, c], [symbolic.derivative(scenario_model(scenario), x, ca.vertsplit(c))])
    rng, figures = np.random.default_rng(0), textbook.figures(scenario)
    for _ in range(50):
        state, settings = rng.uniform(-1, 1, 6) * [1, 1, 3, 3, 1, 0.01], rng.uniform(*scenario.limits)
        expected = textbook.rates(figures, tuple(state), settings)
        assert rates(state, settings).full().ravel() == pytest.approx(expected, rel=1e-5, abs=1e-8)


@pytest.mark.parametrize("compiled", [True, False])
def test_assembled_derivatives(compiled, tmp_path, monkeypatch):
    """g = (2·w₂²·w₀, 3·w₀²·w₁), from two uses of the block p·a²·b."""
    monkeypatch.setattr(blocks.platformdirs, "user_cache_path", lambda *_, **__: tmp_path)
    if not compiled:
        monkeypatch.setattr(blocks, "compiler", lambda: None)
    ab, p, w, weights = ca.SX.sym("ab", 2), ca.SX.sym("p"), ca.MX.sym("w", 3), ca.MX.sym("weights", 2)
    uses = np.array([[0, 1], [2, 0]]), np.array([[1], [0]]), np.array([[3.0], [2.0]])
    terms = blocks.Repeated(blocks.block(ab, p, p * ab[0] ** 2 * ab[1]), *uses).terms(w, weights)
    g, jacobian, hessian = (
        own.full().tolist() for own in ca.Function("f", [w, weights], terms)([1, 2, 3], [1, 10])
    )
    assert g == [[18], [6]]
    assert jacobian == [[18, 0, 12], [12, 3, 0]]
    assert hessian == [[120, 60, 12], [60, 0, 0], [12, 0, 4]]
