"""Where the land is."""

import numpy as np
import pyproj
import pytest
import shapely

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles
from berthing.readers.obstacles.request import ObstacleFile, Site
from berthing.scenario.frame import Origin

TOKYO_BAY, BREMERHAVEN = Origin(lat=35.4, lon=139.7), Origin(lat=53.55, lon=8.55)
QUAY = np.array([(50, -300), (50, 300), (250, 300), (250, -300)], float)
WIDTHS = {"line_width_m": 4, "point_width_m": 2}


def write(path, origin, crs, header="x,y", order=1):
    plane = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*origin.to_lonlat(QUAY).T)
    path.write_text(f"{header}\n" + "".join(f"{a:.9f},{b:.9f}\n" for a, b in np.transpose(plane[::order])))
    return path


def assert_quay(survey):
    assert survey.obstacles[0].shape.hausdorff_distance(shapely.Polygon(QUAY)) < 0.05


@pytest.mark.parametrize(("order", "way"), [(1, "east"), (-1, "north")])
@pytest.mark.parametrize(
    ("origin", "crs"),
    [(TOKYO_BAY, "EPSG:6677"), (BREMERHAVEN, "EPSG:31467"), (Origin(lat=-33.9, lon=18.43), "EPSG:2048")],
)
def test_x_may_point_north_or_east(tmp_path, origin, crs, order, way):
    survey = read_obstacles(write(tmp_path / "a.csv", origin, crs, order=order), origin, crs=crs, **WIDTHS)
    assert_quay(survey)
    assert f"X read as {way}" in survey.notes[0]


def test_where_both_axes_fit_the_user_is_asked(tmp_path):
    lon, lat = pyproj.Transformer.from_crs(6677, 4326, always_xy=True).transform(-30_000, -30_000)
    origin = Origin(lat=lat, lon=lon)
    path = write(tmp_path / "a.csv", origin, 6677, order=-1)
    with pytest.raises(InputError, match=r"port\.first_axis"):
        read_obstacles(path, origin, crs="EPSG:6677", **WIDTHS)
    assert_quay(read_obstacles(path, origin, crs="EPSG:6677", first_axis="north", **WIDTHS))


@pytest.mark.parametrize(
    ("written", "header", "order", "crs", "cause"),
    [
        (32632, "x,y", -1, "EPSG:32632", "swapped"),
        (4326, "lon,lat", -1, None, "swapped"),
        (32632, "x,y", 1, "EPSG:32633", "in EPSG:32632"),
        (32632, "east_m,north_m", 1, None, "set port.crs .* EPSG:32632"),
        (32632, "x,y", 1, None, "not degrees.* EPSG:32632"),
        (4326, "lon,lat", 1, "EPSG:32632", "without port.crs"),
    ],
)
def test_land_far_away_is_refused_with_its_cause(tmp_path, written, header, order, crs, cause):
    with pytest.raises(InputError, match=cause):
        read_obstacles(
            write(tmp_path / "a.csv", BREMERHAVEN, written, header, order), BREMERHAVEN, crs=crs, **WIDTHS
        )


def test_a_wrong_sign(tmp_path):
    with pytest.raises(InputError, match="lon has the wrong sign"):
        read_obstacles(write(tmp_path / "a.csv", BREMERHAVEN, 4326), BREMERHAVEN.replace(lon=-8.55), **WIDTHS)


def test_open_water_on_purpose(tmp_path):
    path, offshore = (
        write(tmp_path / "a.csv", BREMERHAVEN, 4326),
        {"berth": (-5000, 0), "entrance": (-6000, 0)},
    )
    with pytest.raises(InputError, match=r"5\.[01] km away.*port\.open_water"):
        read_obstacles(path, BREMERHAVEN, Site(**offshore), **WIDTHS)
    assert_quay(read_obstacles(path, BREMERHAVEN, Site(**offshore, open_water=True), **WIDTHS))


def test_one_misplaced_file_among_several_is_refused(tmp_path):
    files = [
        write(tmp_path / name, BREMERHAVEN, 4326, order=order)
        for name, order in (("a.csv", 1), ("b.csv", -1))
    ]
    with pytest.raises(InputError, match=r"b\.csv .*swapped"):
        read_obstacles([ObstacleFile(file=file, **WIDTHS) for file in files], BREMERHAVEN)


def test_no_ballpark_datum_shift_passes_silently(tmp_path):
    path = write(tmp_path / "a.csv", TOKYO_BAY, 4301)
    assert_quay(read_obstacles(path, TOKYO_BAY, crs="EPSG:4301", **WIDTHS))
    with pytest.raises(InputError, match="no shift to WGS84"):
        read_obstacles(path, TOKYO_BAY, crs="+proj=longlat +ellps=bessel", **WIDTHS)
    survey = read_obstacles(
        write(path, TOKYO_BAY, 32654), TOKYO_BAY, crs="+proj=utm +zone=54 +ellps=GRS80", **WIDTHS
    )
    assert_quay(survey)
    assert "taken as WGS84" in survey.warnings[0]
