import numpy as np
import pytest
import shapely
from conftest import box
from matplotlib import rc_context
from matplotlib.quiver import Quiver

import berthing
from berthing.output.figures.approach import plot_approach
from berthing.output.figures.run import save_figures
from berthing.output.figures.style import any_glyphs, dress, legend, new_figure, rendered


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
    judged, unplaced = berthing.verify(named), {"obstacle_m": None}
    old = named.replace(verification=judged.replace(hull_clearance=unplaced, domain_clearance=unplaced))
    axes = berthing.plot_chart(old).axes[0]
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


def test_a_boat_lies_against_the_hull_to_push_and_at_its_reach_to_pull(with_boats):
    axes = berthing.plot_chart(with_boats).axes[0]
    _, bow, line, stern = (one.get_paths() for one in axes.collections if 6 < one.zorder < 7)
    # Heading east, starboard is south. The boats are 30 m long, and reach 50 m and 70 m.
    assert bow[0].get_extents().extents == pytest.approx([35, -42, 45, -12], abs=0.1)
    assert bow[-1].get_extents().intervaly == pytest.approx([-62, -32], abs=0.5)
    assert stern[0].get_extents().intervalx == pytest.approx([-140, -110], abs=0.1)
    assert line[0].vertices.ravel() == pytest.approx([-70, 0, -125, 0], abs=0.1)


def test_a_current_that_varies_is_drawn_where_it_runs(in_a_stream):
    axes = berthing.plot_chart(in_a_stream).axes[0]
    (arrows,) = (one for one in axes.collections if isinstance(one, Quiver))
    clear = np.abs(arrows.Y) > 10
    assert arrows.U[clear] == pytest.approx(np.where(arrows.Y[clear] > 0, 1, -0.5))
    assert (set(np.sign(arrows.Y)), np.abs(arrows.V).max()) == ({-1, 1}, 0)
    assert line(axes, "current").get_label() == "current, longest arrow 1 m/s (1.9 kn)"


def test_approach_sets_the_plan_and_its_table_over_the_recorded_speeds(open_water):
    start = {"north_m": 300, "east_m": 0, "heading_deg": 0, "u_mps": 1852 / 1800}
    table = {"speed_kn": {"unberthing": [[0, 1], [1, 2]]}}
    plan = berthing.simulate(open_water.replace(start=start, practice=table), {"rudder_deg": [0]}, 9)
    axes = plot_approach(plan).axes[0]
    assert line(axes, "this plan").get_xydata()[0] == pytest.approx([2, 2])
    assert line(axes, "recorded median").get_xydata()[2] == pytest.approx([2, 2.6])
    assert line(axes, "its practice").get_xydata().ravel() == pytest.approx([0, 1, 1, 2, 5, 6])
    assert "22 departures" in axes.texts[0].get_text()


def test_overlay_joins_frames_and_edges_the_obstacles_that_differ(open_water):
    def still(lat, obstacles):
        port = {"origin": {"lat": lat, "lon": 0}, "obstacles": obstacles}
        return berthing.simulate(open_water.replace(port=port), {"rudder_deg": [0]}, 9)

    # At the equator, 0.001° of latitude is 110.574 m.
    plans = [still(0, [box(0, 200, 50, 50)]), still(0.001, [box(-110.574, 200, 50, 50), box(0, -200, 9, 9)])]
    axes = berthing.plot_overlay(plans, ["old", "new"]).axes[0]
    assert line(axes, " new").get_xydata()[0] == pytest.approx([0, 110.574], abs=0.01)
    edge = line(axes, " its obstacles").get_xydata()
    assert [*np.nanmin(edge, 0), *np.nanmax(edge, 0)] == pytest.approx([-209, 101.57, -191, 119.57], abs=0.01)
    with pytest.raises(berthing.InputError, match="111 km apart"):
        berthing.plot_overlay([plans[0], still(1, [])])


@pytest.mark.parametrize("width", [3.0, 5.5, 9.0])
def test_long_titles_and_wide_legends_stay_on_the_figure(width):
    words = "Panamax with 2 tugs, berthing alongside at Conley, wind 12.86 m/s from 359°, 13 m deep: 818.3 s"
    figure = new_figure(width, 4, f"{words}\n{'W' * 90}")
    axes = figure.add_subplot()
    for label in ("WWW MMM " * 3, words * 2, "a", "b"):
        axes.plot([], label=label)
    legend(figure, ncols=4)
    for artist in (figure.texts[0], figure.legends[0]):
        assert 0 <= artist.get_window_extent().x0 < artist.get_window_extent().x1 <= figure.bbox.width
    assert any("818.3 s" in row and len(row) > 12 for row in figure.texts[0].get_text().split("\n"))


def test_a_panel_draws_the_ticks_that_matplotlib_would():
    images = []
    for own_ticks in (False, True):
        figure = new_figure(3, 3)
        figure.fix_layout(2.5)
        axes = dress(figure.place(figure.add_panel(), 0, 2), "x", "y")
        axes.set(xlim=(-0.3, 0.7), ylim=(1200, -300))
        if own_ticks:
            assert len(axes.get_xticklabels()) > 2 < len(axes.get_yticklabels())
        images.append(np.asarray(rendered(figure, 50)))
    assert np.array_equal(*images)


@pytest.mark.parametrize("angle", [0, 90])
@pytest.mark.parametrize("text", ["Heading ψ (°) −12.5", "$t_f$ (s)", "Köln 港"])
def test_letters_lie_where_matplotlib_puts_them(text, angle):
    figure = new_figure(3, 3)
    figure.text(0.1, 0.1, text, size=14, rotation=angle)
    ours = np.asarray(rendered(figure, figure.dpi))[..., 0]
    with any_glyphs(), rc_context({"text.hinting": "none"}):
        figure.canvas.draw()
    theirs = np.asarray(figure.canvas.buffer_rgba())[..., 0]
    ours, theirs = (np.argwhere(image < 128) for image in (ours, theirs))
    assert [*ours.min(0), *ours.max(0)] == pytest.approx([*theirs.min(0), *theirs.max(0)], abs=3)
    assert len(ours) == pytest.approx(len(theirs), rel=0.2)


def test_a_telegraphs_steps_are_named_and_an_idle_boat_keeps_its_bearing(with_boats):
    plan = with_boats.replace(scenario={"practice": {"telegraph": [0.25, 0.5]}})
    figure = berthing.plot_series(plan)
    ticks = {
        tick.get_text(): tick.get_position()[1] for tick in panel(figure, "Propeller (rps)").get_yticklabels()
    }
    most = plan.scenario.actuation.controls[1].high
    shares = {"full astern": -0.5, "slow astern": -0.25, "stop": 0, "slow ahead": 0.25, "full ahead": 0.5}
    assert ticks == pytest.approx({name: share * most for name, share in shares.items()})
    assert panel(figure, "Rudder (°): + to starboard")
    assert panel(figure, "Stern tug: bearing from the ship").lines[0].get_ydata() == pytest.approx(180)


def test_every_declared_limit_is_drawn_and_a_miss_is_marked(open_water):
    limits = {
        "r_degps": [-9, 9],
        "energy_kwh": [None, 500],
        "commanded_rudder_deg": [-20, None],
        "u_mps": [None, 0.1],
    }
    plan = berthing.simulate(open_water.replace(path_limits=limits), {"propeller_rps": [2]}, 90)
    figure = berthing.plot_series(plan)
    for label, drawn in (
        ("Yaw rate r (°/s)", [-9, 9]),
        ("Energy (kWh)", [500]),
        ("Rudder (°)", [-35, 35, -20]),
    ):
        axes = panel(figure, label)
        assert [one.get_ydata()[0] for one in axes.lines if one.get_linestyle() == ":"] == drawn
        assert axes.get_ylim()[0] < min(drawn) <= max(drawn) < axes.get_ylim()[1]
    mark = line(berthing.plot_chart(plan).axes[0], "missed at 90 s: u_mps")
    assert mark.get_xydata()[0] == pytest.approx(plan.track.states[-1, 1::-1])


@pytest.mark.parametrize(("practice", "drawn"), [({}, []), ({"max_reversals": 0}, ["approach.png"])])
def test_a_run_draws_the_approach_only_under_a_practice(towed, tmp_path, practice, drawn):
    save_figures(towed.replace(scenario={"practice": practice}), tmp_path, ["png"], ["approach"])
    assert [file.name for file in tmp_path.iterdir()] == drawn
