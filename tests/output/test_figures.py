import numpy as np
import pytest
import shapely
from matplotlib.quiver import Quiver

import berthing


def line(axes, label):
    return next(one for one in axes.lines if one.get_label().startswith(label))


def panel(figure, label):
    return next(axes for axes in figure.axes if axes.get_ylabel() == label)


def test_chart_is_north_up_with_equal_axes_and_takes_any_name(named):
    figure = berthing.plot_chart(named)
    axes = figure.axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_aspect()) == ("East (m)", "North (m)", 1)
    assert "other ships" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_cmaes_convergence_has_the_papers_panels(nanko):
    figure = berthing.plot_convergence(berthing.optimize(nanko, "cmaes", max_generations=3))
    assert len(figure.axes) == 5
    assert figure._repr_png_()


def test_least_clearance_is_marked_on_the_obstacle_of_a_format_1_plan(named):
    assert named.verification.hull_clearance.obstacle_m is None
    axes, judged = berthing.plot_chart(named).axes[0], berthing.verify(named)
    for name in ("hull", "domain"):
        mark = line(axes, f"least {name} clearance").get_xydata()[0, ::-1]
        assert mark == pytest.approx(getattr(judged, f"{name}_clearance").obstacle_m, abs=1)
    mark = shapely.Point(line(axes, "least hull").get_xydata()[0, ::-1])
    assert named.scenario.port.land.boundary.distance(mark) < 1e-6


def test_arrows_point_along_each_force_from_its_tug(towed):
    axes = berthing.plot_chart(towed).axes[0]
    bow, stern = (one for one in axes.collections if isinstance(one, Quiver))
    # Heading east, the bow is 54 m east of the midship, and starboard is south.
    assert [*bow.get_offsets()[0], bow.U[0], bow.V[0]] == pytest.approx([54, 0, 0, -200], abs=1e-6)
    assert [stern.U[0], stern.V[0]] == pytest.approx([-98.48, -17.36], abs=0.01)
    assert (bow.U[-1], bow.V[-1]) == (0, 0)
    key = next(text for text in axes.texts if "200 kN" in text.get_text())
    assert (key.xy[0] - key.xyann[0]) * np.ptp(axes.get_xlim()) == pytest.approx(200 / bow.scale)
    assert {"bow tug", "stern tug"} < {text.get_text() for text in axes.figure.legends[0].get_texts()}


def test_directions_wrap_and_are_absent_at_zero_force(towed):
    figure = berthing.plot_series(towed)
    t, bow = panel(figure, "Bow tug: direction").lines[0].get_data()
    assert (np.isnan(bow) == (t >= 90)).all()
    stern = panel(figure, "Stern tug: direction").lines[0].get_ydata()
    assert (stern[0], stern[-1], np.nanmax(np.abs(np.diff(stern)))) == pytest.approx((170, -170, 0))


def test_headings_past_north_are_labelled_under_360(open_water):
    scenario = open_water.replace(start={"north_m": 0, "east_m": 0, "heading_deg": 350, "u_mps": 4})
    turning = berthing.simulate(scenario, {"rudder_deg": [35] * 4, "propeller_rps": [2] * 4}, 360)
    axes = panel(berthing.plot_series(turning), "Heading ψ (°)")
    assert axes.get_ylim()[1] > 500
    labels = {tick.get_position()[1]: tick.get_text() for tick in axes.get_yticklabels()}
    assert (labels[360], labels[450]) == ("000°", "090°")


def test_24_controls_have_a_panel_each_and_nothing_overlaps(open_water):
    tugs = {f"number_{i}": {"x_m": 10 * i - 55, "bollard_pull_kN": 50, "fade_kn": 6} for i in range(12)}
    bare = dict.fromkeys(("propeller", "rudder", "bow_thruster", "stern_thruster"))
    plan = berthing.simulate(open_water.replace(ship=bare, tugs=tugs), {"number_0_kN": [50]}, 90)
    figure = berthing.plot_series(plan)
    boxes = [axes.get_tightbbox() for axes in figure.axes]
    assert len(boxes) == 6 + 24
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    for drawn in (figure, berthing.plot_closeup(plan)):
        assert drawn.bbox.count_contains(drawn.get_tightbbox().corners() * drawn.dpi) == 4


def test_closeup_of_a_ship_that_leaves_from_its_own_start(towed):
    scenario = towed.scenario.replace(start={"north_m": 900})
    axes = berthing.plot_closeup(berthing.simulate(scenario, towed.controls, 180)).axes[0]
    assert 600 < axes.get_ylim()[0] < 900 < axes.get_ylim()[1]


def test_last_metres_show_the_closing_speed_against_its_limit(closing):
    _, side, speeds = berthing.plot_closeup(closing).axes
    # The rule for a 150 m ship: 0.1 m/s at the face, and a 140th of the gap more.
    assert line(speeds, "limit").get_xydata().ravel() == pytest.approx([0, 0.1, 24.46, 0.2747], abs=0.01)
    for corner in ("bow", "stern"):
        assert line(speeds, corner).get_xydata()[0] == pytest.approx([11.529, 0.15], abs=1e-3)
    assert side.lines[-2].get_xydata()[0] == pytest.approx([75, 11.529], abs=1e-3)


def test_a_ship_that_never_nears_the_face_has_a_plain_closeup(closing):
    assert (
        len(
            berthing.plot_closeup(
                berthing.simulate(closing.scenario.replace(start=None), {"rudder_deg": [0]}, 9)
            ).axes
        )
        == 1
    )
