"""The `standard` and `matrices` hulls against values worked out by hand and against the shipmmg package."""

import numpy as np
import pytest
from fleet import BARE, moving, sail, shipped, thrust

from berthing.physics.equations import Flow
from berthing.physics.series import decay, signed_drift
from berthing.simulation.forces import accelerations, total_force
from berthing.simulation.model import pack_model


def hull_force(ship, states):
    return total_force(pack_model(ship.replace(**BARE, actuators={}, windage=None)), states, np.zeros(0))


def drifting(degrees, r=0.0, U=5.0):
    """KVLCC2's states at drift angles and values of r′."""
    beta, r = np.broadcast_arrays(np.radians(degrees), r)
    return np.stack([0 * r, 0 * r, 0 * r, U * np.cos(beta), -U * np.sin(beta), r * U / 320], axis=-1)


def dimensionless(states, ship=None):
    return hull_force(ship or shipped("kvlcc2"), states) / (1025 / 2 * 320 * 20.8 * 25) / [1, 1, 320]


def test_series_match_libm():
    x, beta = np.linspace(0, 60, 1000), np.linspace(-np.pi, np.pi, 1000)
    assert decay(x) == pytest.approx(np.exp(-x), abs=1e-10)
    flow = Flow(np.cos(beta), -np.sin(beta), 0, 1, 0, 0, 0)
    assert signed_drift(flow) == pytest.approx(np.arcsin(np.sin(beta)), abs=1e-8)


def test_standard_polynomials():
    # At v′ = −0.28 and r′ = 0.5, with m′ = 0.293532 and xG′ = 0.035 in the inertial terms.
    X = -0.0079 - 0.003136 - 0.00028 + 0.00275 + 0.004739 + 0.516532 * -0.14 + 0.010274 * 0.25
    Y = 0.0882 + 0.0415 + 0.035277 + 0.014857 + 0.02737 + 0.001 - 0.315532 * 0.48
    N = 0.03836 - 0.0245 + 0.000659 - 0.011525 - 0.00385 - 0.001625 - 0.010274 * 0.48
    assert dimensionless(moving(4.8, -1.4, 2.5 / 320)) == pytest.approx([X, Y, N], abs=3e-6)


def test_standard_hull_is_the_cross_flow_model_abeam_astern_and_on_the_spot():
    assert dimensionless(drifting(90.0)) == pytest.approx([0, 0.93877, 0], abs=1e-5)
    assert dimensionless(drifting(180.0)) == pytest.approx([0.0079 * 3.189 / 2.139, 0, 0], abs=1e-9)
    # −CD·CrN²/32
    assert dimensionless(moving(0, 0, 5 / 320))[2] == pytest.approx(-0.93877 * 0.84454**2 / 32, rel=1e-4)


@pytest.mark.parametrize(
    "states", [drifting(np.linspace(1, 89, 2000), 0.5), drifting(20, np.linspace(-3.5, 3.5, 2000))]
)
def test_blend_has_no_jump_and_no_kink(states):
    steps = np.diff(dimensionless(states), axis=0)
    assert (np.abs(np.diff(steps, axis=0)).max(axis=0) < 0.03 * np.abs(steps).max(axis=0)).all()


def test_standard_hull_takes_energy_from_any_motion():
    states = drifting(*np.meshgrid(np.linspace(-180, 180, 145), np.linspace(-4, 4, 81)))
    # The inertial terms do no work, so this is the damping's alone.
    ship = shipped("kvlcc2").replace(inertia={"mx": 0.0, "my": 0.0})
    assert ((hull_force(ship, states) * states[..., 3:]).sum(axis=-1) < 0).all()


@pytest.mark.parametrize("rudder", [35, -35])
def test_blend_leaves_a_turning_circle_alone(rudder):
    ship, t = shipped("kvlcc2"), np.linspace(0, 2000, 1001)
    unblended = ship.replace(hull={"max_drift_deg": 60, "max_yaw_rate": 5})
    ends = [
        sail(s, moving(7.97), t, propeller_rps=1.24, rudder_deg=rudder).states[-1] for s in (ship, unblended)
    ]
    assert ends[0] == pytest.approx(ends[1], abs=1e-6)


@pytest.mark.parametrize(
    ("sign", "inflow", "gamma"),
    [(1, 0.65 * (1 + 0.6 * 0.585217), 0.64), (-1, 0.65 * (1 + 0.1 * 0.585217), 0.395)],
)
def test_standard_propeller_and_rudder(sign, inflow, gamma):
    # β = ±0.2 and r′ = ±0.5 give βP = ±0.44, where 1 − exp(−2·0.44) = 0.585217, and βR = ±0.555.
    uP, n, D, delta = inflow * 5 * np.cos(0.2), 1.2, 9.86, np.radians(20)
    J, eta = uP / (n * D), D / 15.8
    KT = 0.2931 - 0.2753 * J - 0.1385 * J**2
    uR = 1.09 * uP * np.sqrt(eta * (1 + 0.5 * (np.sqrt(1 + 8 * KT / (np.pi * J**2)) - 1)) ** 2 + 1 - eta)
    vR = 5 * gamma * sign * 0.555
    FN = 1.025 / 2 * 112.5 * 2.747 * (uR**2 + vR**2) * np.sin(delta - np.arctan(vR / uR))
    X = 0.78 * 1.025 * n**2 * D**4 * KT - 0.613 * FN * np.sin(delta)
    expected = X, -1.312 * FN * np.cos(delta), (0.5 + 0.312 * 0.464) * 320 * FN * np.cos(delta)
    state = drifting(np.degrees(sign * 0.2), sign * 0.5)
    assert thrust(shipped("kvlcc2"), state, propeller_rps=n, rudder_deg=20) == pytest.approx(
        expected, rel=1e-5
    )


def test_standard_hull_takes_shallow_water_factors():
    ship = shipped("kvlcc2")
    shallow, CD = ship.at_depth(1.5 * 20.8), 0.93877 + (3.2 - 0.93877) / 2.25
    assert dimensionless(drifting(90.0), shallow)[1] == pytest.approx(CD, rel=1e-5)
    # Cb·B/d = 2.2579
    assert shallow.hull.Yv == pytest.approx(-0.315 * (3 ** (0.4 * 2.2579) - 2 / 3), rel=1e-4)
    assert shallow.hull.Yvvv == pytest.approx(-1.607 * CD / 0.93877, rel=1e-5)
    assert "deep water" in shipped("milliampere").cautions_at_depth(0.5)[0]


def oracle(ship, t, delta, n):
    mmg = pytest.importorskip("shipmmg.mmg_3dof")
    h, p, r, masses, L, d = ship.hull, ship.propeller, ship.rudder, ship.inertia, ship.length_m, ship.draft_m
    unit = 1025 / 2 * L**2 * d
    basic = mmg.Mmg3DofBasicParams(
        *(L, ship.breadth_m, d, 0.0, p.diameter_m, masses.m * unit, masses.I * unit * L**2, r.area_m2),
        *(
            p.diameter_m / r.HR_m,
            masses.mx * unit,
            masses.my * unit,
            0.0,
            r.f_alpha,
            r.epsilon,
            r.tR,
            r.xR * L,
        ),
        *(r.aH, r.xH * L, r.gammaR_minus, r.gammaR_plus, r.lR, r.kappa, p.tP, p.wP0, p.xP),
    )
    terms = "R0 Xvv Xvr Xrr Xvvvv Yv Yr Yvvv Yvvr Yvrr Yrrr Nv Nr Nvvv Nvvr Nvrr Nrrr"
    curves = mmg.Mmg3DofManeuveringParams(p.k0, p.k1, p.k2, *(getattr(h, key) for key in terms.split()))
    orders = np.full(len(t), np.radians(delta)), np.full(len(t), n)
    u, v, r, north, east, psi = mmg.simulate_mmg_3dof(basic, curves, t, *orders, u0=7, rtol=1e-9).sol(t)[:6]
    return np.column_stack([north, east, psi, u, v, r])


@pytest.mark.parametrize(
    ("seed", "delta"), [(0, 35), (0, -35), (1, 35), (2, -35), (3, 15), (4, -5), (6, -35)]
)
def test_standard_ship_sails_as_shipmmg_has_it(seed, delta):
    """Seed 0 is KVLCC2, and the others change each coefficient by up to a fifth.

    shipmmg takes U and β from v − r·xG, so xG is zero here.
    """
    ship, rng, t = shipped("kvlcc2"), np.random.default_rng(seed), np.linspace(0, 900, 451)
    ship = ship.replace(
        windage=None,
        inertia={"xG": 0},
        propeller={"C1": None, "C2_plus": None, "C2_minus": None, "Cw": 4},
        rudder={"rate_degps": None},
    )
    for name in ("hull", "inertia", "propeller", "rudder") if seed else ():
        part = getattr(ship, name)
        keys = [key for key in part.COEFFICIENTS if getattr(part, key, None) and key != "Cw"]
        ship = ship.replace(**{name: {key: getattr(part, key) * rng.uniform(0.8, 1.2) for key in keys}})
    ours = sail(ship, moving(7), t, propeller_rps=1.2, rudder_deg=delta).states
    assert np.abs(ours - oracle(ship, t, delta, 1.2))[:, :2].max() < 0.01


def test_matrix_hull():
    # At ν = (1, −0.5, 0.2): c13 = 1254.4783, d11 = 151.661, d22 = 425.34485, d23 = −287.7111,
    # d32 = −70.4734 and d33 = 358.7241.
    X = -1254.4783 * 0.2 - 151.661
    Y = -2389.657 * 0.2 + 425.34485 * 0.5 + 287.7111 * 0.2
    N = 1254.4783 - 2389.657 * 0.5 - 70.4734 * 0.5 - 358.7241 * 0.2
    rates = accelerations(pack_model(shipped("milliampere")), moving(1, -0.5, 0.2), np.zeros(4))
    M = np.array([[2389.657, 0, 0], [0, 2533.911, 62.386], [0, 28.141, 5068.910]])
    assert M @ rates == pytest.approx([X, Y, N], rel=1e-7)


def test_mass_matrix_must_be_positive_definite():
    # √(m22·m33) is 3583.9.
    hull = shipped("milliampere").hull
    assert hull.replace(m23=3580, m32=3580).m23 == 3580
    with pytest.raises(ValueError, match="positive definite"):
        hull.replace(m23=3590, m32=3590)
