import pytest
import shapely
from invented_chart import write_harbour

import berthing
from berthing.output.figures.harbour import plot_port
from berthing.output.nautical import chart_layers
from berthing.scenario.scenario import Scenario


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The scenario as a plan's file gives it back, with the cell gone."""
    folder = tmp_path_factory.mktemp("chart")
    cell = write_harbour(folder)
    with pytest.warns(UserWarning, match="left out"):
        scenario = berthing.build_scenario("port=charted", config_dir=folder)
    cell.unlink()
    return Scenario.parse(scenario.model_dump(mode="json"))


@pytest.mark.parametrize(
    ("point", "label"),
    [
        ((-200, -900), "safe, 8.6 m or more"),
        ((-460, 0), "from 2 m"),
        ((200, 0), "land"),
        ((-200, 650), "no depth charted"),
        ((-350, 200), "danger"),
        ((-420, -300), "safe contour"),
        ((-410, -1000), "buoy or beacon"),
        ((-200, -700), "bridge or overhead line"),
    ],
)
def test_each_place_shows_what_the_chart_has_there(stored, point, label):
    layers = [one.label for one in chart_layers(stored.port) if one.geometry.dwithin(shapely.Point(point), 1)]
    assert layers[-1] == label


def test_the_ports_figure_has_the_charts_key_soundings_and_berths(stored):
    figure = plot_port(stored)
    assert {"safe contour", "from 2 m", "danger"} <= {text.get_text() for text in figure.legends[0].texts}
    assert {"12.4", "North Quay"} <= {text.get_text() for text in figure.axes[0].texts}
