import sys
from contextlib import nullcontext

import h5py
import numpy as np
import pyproj
import pytest
import rasterio
import shapely
from invented_chart import HARBOUR, area, at, write_harbour, write_port
from netcdf_writer import netcdf

from berthing.config.compose import compose
from berthing.config.ports import build_port
from berthing.config.scenarios import build_ship, draft_scenario, least_tide
from berthing.errors import InputError
from berthing.readers.depth import surveys, thinning
from berthing.scenario.depth.shoals import closed_to
from berthing.scenario.port import Port

QUAY = {"name": "quay", "corners_m": [[40, -900], [40, 700], [300, 700], [300, -900]]}
UTM = pyproj.Transformer.from_crs(4326, 32626, always_xy=True)
SHOAL, SOUTH, WEST = (-300, -500), (-400, -100), (-100, -1200)


def bed(north, east):
    """A plane that deepens to the south and to the west."""
    return 14 - 0.004 * np.asarray(north) - 0.001 * np.asarray(east)


def lattice(step, south=-600, north=60, west=-1700, east=400):
    return np.mgrid[south:north:step, west:east:step].reshape(2, -1).astype(float)


@pytest.fixture(scope="module")
def ship():
    return build_ship(compose("scenario", []))


@pytest.fixture
def port(ship):
    def build(**keys):
        ends = {
            key: dict(zip(("lat", "lon", "heading_deg"), (*at(*point), 90), strict=True))
            for key, point in (("berth", (0, 0)), ("entrance", (-190, -1500)))
        }
        return build_port({"obstacles": [QUAY], **ends, **keys}, ship)

    return build


def depth(port, *points):
    return port.seabed.at(points)[0].tolist()


def wet(port, *points):
    return [not port.land.intersects(shapely.Point(point)) for point in points]


def table(path, header, *columns, form="{:.8f},{:.8f},{:.3f}"):
    path.write_text("\n".join([*[header] * bool(header), *map(form.format, *columns)]))
    return str(path)


def geotiff(path, sign=1, crs="EPSG:32626", name=None, cell=10.0, edit=None):
    """The plane in UTM, which is turned by 2° here, or in degrees."""
    to_file = pyproj.Transformer.from_crs(4326, crs.partition("+")[0], always_xy=True)
    x, y = to_file.transform(*at(150, -1750)[::-1])
    rows, columns = np.mgrid[: round(850 / cell), : round(2200 / cell)] + 0.5
    step = (cell / 78_846.8, cell / 111_131.8) if crs == "EPSG:4326" else (cell, cell)
    lon, lat = to_file.transform(x + step[0] * columns, y - step[1] * rows, direction="INVERSE")
    north, east = (lat - 45) * 111_131.8, (lon + 30) * 78_846.8
    values = sign * (edit(north, east) if edit else bed(north, east))
    transform = rasterio.Affine(step[0], 0, x, 0, -step[1], y)
    with rasterio.open(path, "w", "GTiff", *values.shape[::-1], 1, crs, transform, "float32", -32767) as file:
        file.write(np.nan_to_num(values, nan=-32767), 1)
        file.set_band_description(1, name or "")
    return str(path)


@pytest.mark.parametrize(
    ("header", "scale", "form", "keys"),
    [
        ("lon,lat,depth_m", 1, "{:.8f},{:.8f},{:.3f}", {}),
        ("Survey of the basin\nDepth (ft);Latitude;Longitude", 1 / 0.3048, "{2:.3f};{1:.8f};{0:.8f}", {}),
        ("lon\tlat\televation", -1, "{:.8f}\t{:.8f}\t{:.3f}", {}),
        ("", -1, "  {:.8f}   {:.8f} {:.3f}", {}),
        ("", 1, "{1:.8f} {0:.8f} {2:.3f}", {"first_axis": "north"}),
        ("lon,lat,depth_m", -1, "{:.8f},{:.8f},{:.3f}", {"positive": "up"}),
        ("lat,lon,depth_m", 1, "{1:.8f}N,{0:.8f},{2:.3f} ", {}),
    ],
)
def test_a_table_gives_its_plane_however_it_is_written(port, tmp_path, header, scale, form, keys):
    north, east = lattice(50)
    lat, lon = at(north, east)
    file = tmp_path / "s.txt"
    table(file, header, lon, lat, scale * bed(north, east), form=form)
    if ";" in form:
        file.write_text(file.read_text().replace(".", ","))
    built, _ = port(survey={"file": str(file), **keys})
    assert depth(built, SOUTH, WEST) == pytest.approx([15.7, 15.6], abs=0.015)
    assert built.depth_m == pytest.approx(14, abs=0.015)


@pytest.mark.parametrize("nodes", [20_000, 100])
def test_a_gap_is_no_water_and_a_single_shoal_is_kept(port, tmp_path, monkeypatch, nodes):
    monkeypatch.setattr(surveys, "_MOST_NODES", nodes)
    north, east = lattice(20)
    depths = np.where((north == SHOAL[0]) & (east == SHOAL[1]), 6.0, bed(north, east))
    depths[(abs(north + 400) < 50) & (abs(east + 100) < 50)] = 9999
    file = table(tmp_path / "s.csv", "north_m,east_m,depth_m", north, east, depths)
    built, _ = port(survey=file)
    assert wet(built, SHOAL, SOUTH, (-700, -100), WEST, (-310, -440)) == [False, False, False, True, True]
    assert depth(built, SHOAL) == pytest.approx([6])
    assert wet(port(survey={"file": file, "gap_m": 200})[0], SHOAL, SOUTH) == [False, True]


@pytest.mark.parametrize("crs", ["EPSG:32626", "EPSG:4326"])
def test_thinning_keeps_the_shallowest_cell_and_the_smallest_gap(port, tmp_path, monkeypatch, crs):
    monkeypatch.setattr(thinning, "_CELLS", (15_000, 3000, 300))

    def edit(north, east):
        values = bed(north, east)
        values.flat[np.hypot(north - SHOAL[0], east - SHOAL[1]).argmin()] = 6
        values.flat[np.hypot(north - SOUTH[0], east - SOUTH[1]).argmin()] = np.nan
        return values

    built, _ = port(survey=geotiff(tmp_path / "s.tif", crs=crs, cell=4.0, edit=edit))
    built = Port.model_validate_json(built.model_dump_json())
    assert [round(np.hypot(*grid.row_step_m)) for grid in built.depths.surveys][:2] == [4, 28]
    assert wet(built, SHOAL, SOUTH, WEST, (39, 0)) == [False, False, True, True]
    assert depth(built, SHOAL) == pytest.approx([6])
    north, east = np.random.default_rng(0).uniform([-250, -1600], [30, 300], (3000, 2)).T
    short = bed(north, east) - built.seabed.at(np.c_[north, east])[0]
    assert -0.011 < short.min() < short.max() < 0.15
    assert wet(built, *zip(north[:300], east[:300], strict=True)) == [True] * 300


@pytest.mark.parametrize("datum", [12, 44])
def test_s102_runs_from_the_south_and_is_positive_down(port, tmp_path, datum):
    x, y = UTM.transform(*at(-600, -1700)[::-1])
    values = np.zeros((80, 220), [("depth", "f4"), ("uncertainty", "f4")])
    values["depth"] = 15
    values["depth"][20, 100], values["depth"][30, 150] = 4, 1e6
    with h5py.File(tmp_path / "s.h5", "w") as file:
        file.attrs.update(horizontalCRS=32626, verticalDatum=datum)
        coverage = file.create_group("BathymetryCoverage/BathymetryCoverage.01")
        coverage.attrs.update(gridOriginLongitude=x, gridOriginLatitude=y)
        coverage.attrs.update(gridSpacingLongitudinal=10.0, gridSpacingLatitudinal=10.0)
        coverage["Group_001/values"] = values
    built, survey = port(survey=str(tmp_path / "s.h5"), tide_m=1)
    offsets = np.array([[1004, 204], [996, 196], [1006, 200], [1500, 300]])
    points = built.origin.to_local(*UTM.transform(*(offsets + np.array([x, y])).T, direction="INVERSE"))
    assert depth(built, *points) == pytest.approx([4, 4, 15, np.nan], nan_ok=True)
    assert (built.depth_m, survey.warnings) == (16, ())


def test_a_bag_is_positive_up(port, tmp_path):
    import rasterio.shutil

    rasterio.shutil.copy(geotiff(tmp_path / "s.tif", -1), tmp_path / "s.bag", driver="BAG")
    built, survey = port(survey=str(tmp_path / "s.bag"), tide_m=1)
    assert depth(built, SOUTH) == pytest.approx([15.7], abs=0.04)
    assert "its zero is taken as chart datum" in survey.warnings[0]


@pytest.mark.parametrize(
    ("written", "datum"),
    [
        ("Mean Sea Level", "MSL"),
        ('VERT_CS["NAVD88", VERT_DATUM["NAVD88", 2000]]', "NAVD88"),
        ("Kronstadt", "KRONSTADT"),
    ],
)
def test_a_bag_names_its_datum(port, tmp_path, written, datum):
    import rasterio.shutil

    file = tmp_path / "s.bag"
    rasterio.shutil.copy(geotiff(tmp_path / "s.tif", -1), file, driver="BAG", VAR_VERT_WKT=written)
    with pytest.raises(InputError, match=f"counts from {datum}"):
        port(survey=str(file))


def test_a_rasters_scale_and_offset_are_applied_but_not_to_its_fill(port, tmp_path):
    def packed(north, east):
        return np.where(
            np.hypot(north - SHOAL[0], east - SHOAL[1]) < 20, -32768, (bed(north, east) - 10) / -0.005
        )

    file = geotiff(tmp_path / "s.tif", edit=packed)
    with rasterio.open(file, "r+") as grid:
        grid.scales, grid.offsets = [-0.005], [10]
    assert depth(port(survey=file)[0], SOUTH, SHOAL) == pytest.approx([15.7, np.nan], abs=0.04, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "tags", "factor"),
    [
        ("depth_cm", {}, 100),
        ("Layer_1", {"units": "US survey foot"}, 3937 / 1200),
        ("", {"long_name": "Depth in fathoms, on a 10 m grid"}, 1 / 1.8288),
    ],
)
def test_a_bands_unit(port, tmp_path, name, tags, factor):
    file = geotiff(tmp_path / "s.tif", factor, name=name)
    with rasterio.open(file, "r+") as grid:
        grid.update_tags(1, **tags)
    assert depth(port(survey=file)[0], SOUTH) == pytest.approx([15.7], abs=0.04)


@pytest.mark.parametrize(
    ("driver", "name"),
    [("AAIGrid", "s.asc"), ("AAIGrid", "s.txt"), ("GS7BG", "s.grd"), ("HFA", "s.img"), ("netCDF", "s.nc")],
)
def test_other_grids_that_gdal_writes(port, tmp_path, driver, name):
    import rasterio.shutil

    rasterio.shutil.copy(geotiff(tmp_path / "s.tif", -1), tmp_path / name, driver=driver)
    assert depth(port(survey=str(tmp_path / name))[0], SOUTH, WEST) == pytest.approx([15.7, 15.6], abs=0.04)


def test_a_grid_that_points_to_another_file_is_not_opened(port, tmp_path):
    import rasterio.shutil

    rasterio.shutil.copy(geotiff(tmp_path / "s.tif"), tmp_path / "v.tif", driver="VRT")
    with pytest.raises(InputError, match=r"cannot read v\.tif as a grid"):
        port(survey=str(tmp_path / "v.tif"))


NORTH, EAST = np.mgrid[100:-700:-10.0, -1800:500:10.0]
LAT, LON = at(NORTH, EAST)
AXES = {"lat": ("lat", LAT[:, 0], {}), "lon": ("lon", LON[0] % 360, {})}
HEIGHTS = -bed(NORTH, EAST)


@pytest.mark.parametrize(
    ("own", "whole", "datum"),
    [
        ({"standard_name": "height_above_mean_sea_level"}, {}, "MSL"),
        ({}, {"geospatial_bounds_vertical_crs": "EPSG:3855"}, "EGM2008"),
        ({"vertical_datum": "HAT"}, {}, "HAT"),
        ({"sdn_parameter_name": "Sea-floor height (above Lowest Astronomical Tide)"}, {}, None),
    ],
)
def test_a_netcdf_grid_and_its_datum(port, tmp_path, own, whole, datum):
    grids = {
        "elevation_min": ("lon lat", HEIGHTS.T - 5, {}),
        "elevation": ("lon lat", HEIGHTS.T, own | {"units": "m"}),
        "value_count": ("lon lat", 0 * HEIGHTS.T, {}),
    }
    survey = {"file": str(netcdf(tmp_path / "s.nc", AXES | grids, **whole))}
    if datum:
        with pytest.raises(InputError, match=f"counts from {datum}"):
            port(survey=survey)
        survey["datum_m"] = 0
    assert depth(port(survey=survey, tide_m=1)[0], SOUTH, WEST) == pytest.approx([15.7, 15.6], abs=0.04)


def test_one_of_several_grids_is_asked_for(port, tmp_path):
    grids = {name: ("lat lon", HEIGHTS - deeper, {}) for name, deeper in (("before", 0), ("after", 2))}
    file = str(netcdf(tmp_path / "s.nc", AXES | grids))
    with pytest.raises(InputError, match=r"\(before, after\).*variable: NAME"):
        port(survey=file)
    named = {"file": file, "variable": "after", "unit": "m", "datum_m": 0}
    assert depth(port(survey=named)[0], SOUTH) == pytest.approx([17.7], abs=0.04)


def test_a_grid_of_something_else_is_no_survey(port, tmp_path):
    with pytest.raises(InputError, match="'uncertainty' is not known"):
        port(survey=geotiff(tmp_path / "s.tif", name="uncertainty"))
    file = netcdf(tmp_path / "s.nc", AXES | {"temperature": ("lat lon", -HEIGHTS, {})})
    with pytest.raises(InputError, match="which grid is the bed"):
        port(survey=str(file))
    with pytest.raises(InputError, match="is no table, so the key units does not apply"):
        port(survey={"file": geotiff(tmp_path / "s.tif"), "units": {"depth": "dm"}})


def test_a_survey_lies_at_its_own_longitudes_whatever_its_projection_says(port, tmp_path):
    x, y = (middle + np.arange(-2000, 2000, 50.0) for middle in UTM.transform(*at(0, 0)[::-1]))
    lon, lat = UTM.transform(*np.meshgrid(x, y), direction="INVERSE")
    variables = {
        "crs": ("", 0, pyproj.CRS(32626).to_cf()),
        "x": ("x", x + 500, {}),
        "y": ("y", y + 500, {}),
        "lon": ("y x", lon, {}),
        "lat": ("y x", lat, {}),
        "depth": ("y x", bed((lat - 45) * 111_131.8, (lon + 30) * 78_846.8), {"grid_mapping": "crs"}),
    }
    built, survey = port(survey=str(netcdf(tmp_path / "s.nc", variables)))
    assert depth(built, SOUTH) == pytest.approx([15.7], abs=0.02)
    assert "disagrees with its own longitudes and latitudes by 707 m" in survey.warnings[0]


def test_the_bed_of_a_curved_grid_is_no_water_under_its_mask(port, tmp_path):
    north, east = (NORTH + EAST / 30)[::4, ::4], (EAST - NORTH / 30)[::4, ::4]
    lat, lon = at(north, east)
    variables = {
        "lon_rho": ("eta xi", lon, {}),
        "lat_rho": ("eta xi", lat, {}),
        "h": ("eta xi", bed(north, east), {"units": "meter", "long_name": "bathymetry at RHO-points"}),
        "mask_rho": ("eta xi", 1.0 * (np.hypot(north - SHOAL[0], east - SHOAL[1]) > 30), {}),
    }
    file = str(netcdf(tmp_path / "roms.nc", variables))
    assert depth(port(survey=file)[0], SOUTH, SHOAL) == pytest.approx([15.7, np.nan], abs=0.02, nan_ok=True)
    with pytest.raises(InputError, match="what it counts from"):
        port(survey=file, tide_m=1)


@pytest.mark.parametrize(
    ("made", "keys", "question", "answer", "expected"),
    [
        (
            {"edit": lambda north, east: np.where(north > 40, -20, 15.0)},
            {},
            "may be",
            {"positive": "down"},
            15,
        ),
        ({"sign": -1, "name": "depth"}, {}, "may be depths", {"positive": "up"}, 15.7),
        ({"sign": -1}, {"tide_m": 1}, "what it counts from", {"datum_m": 2}, 13.7),
        ({"sign": -1, "crs": "EPSG:32626+5714"}, {}, "counts from MSL", {"datum_m": -1}, 16.7),
    ],
)
def test_two_readings_are_asked_about(port, tmp_path, made, keys, question, answer, expected):
    file = geotiff(tmp_path / "s.tif", **made)
    with pytest.raises(InputError, match=question):
        port(survey=file, **keys)
    assert depth(port(survey={"file": file, **answer}, **keys)[0], SOUTH) == pytest.approx(
        [expected], abs=0.04
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 -30.0 45.0 14\n", "no known meaning"),
        ("# Soundings in feet\n-30 45 40\n-30.01 45 40\n-30 44.99 40\n", "unit: ft"),
        (
            "lon,lat,depth_m,depth_ft\n" + "-30,45,14,14\n" * 3,
            "could be 'depth_m'.*columns: {depth: depth_m}",
        ),
        ("lon,lat,depth_m\n-30,45,14\n-30.01,45,14,5\n-30,44.99,14\n", "more cells than the header"),
        ("lon,lat,depth_m\n30,45,14\n30.01,45,14\n30,44.99,14\n", "lon has the wrong sign"),
        ("x,y,z\n263500,4987300,14\n263600,4987300,14\n263500,4987200,14\n", "`crs`.*EPSG:32626"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(port, tmp_path, text, words):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        port(survey=str(tmp_path / "s.csv"))


def test_a_missing_library_names_the_extra(port, tmp_path, monkeypatch):
    file = geotiff(tmp_path / "s.tif")
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"berthing\[water\]"):
        port(survey=file)


def test_zones_alone_close_only_what_they_declare_too_shallow(port, tmp_path):
    ring = ", ".join(f"{lon} {lat}" for lat, lon in area(-350, -250, -550, -450))
    (tmp_path / "z.csv").write_text(f'WKT,name,depth_m\n"POLYGON (({ring}))",Bank,8\n')
    built, _ = port(depth_zones=str(tmp_path / "z.csv"), tide_m=1, depth_m=20)
    assert wet(built, SHOAL, SOUTH) == [False, True]
    assert depth(built, SHOAL, SOUTH) == [8, 19]
    assert wet(port(depth_zones=str(tmp_path / "z.csv"), tide_m=3.1)[0], SHOAL) == [True]
    assert shapely.intersects_xy(closed_to(built, 8.9), *np.transpose([SHOAL, (50, 0)])).tolist() == [0, 1]
    assert closed_to(built, 9.1).intersects(shapely.Point(SHOAL))


@pytest.mark.parametrize(
    ("headings", "cells", "metres"),
    [
        ("Depth (dm)", "125", 12.5),
        ("depth_ft", "50 ft", 15.24),
        ("depth", "12.5m", 12.5),
        ("depth,unit", "50,ft", 15.24),
        ("depth_m,unit", "50,ft", None),
        ("depth_m", "50 ft", None),
        ("depth,datum", "12,MSL", None),
    ],
)
def test_a_zones_depth_has_its_unit_and_datum(port, tmp_path, headings, cells, metres):
    ring = ", ".join(f"{lon} {lat}" for lat, lon in area(-350, -250, -550, -450))
    (tmp_path / "z.csv").write_text(f'WKT,{headings}\n"POLYGON (({ring}))",{cells}\n')
    with nullcontext() if metres else pytest.raises(InputError, match="below chart datum"):
        assert depth(port(depth_zones=str(tmp_path / "z.csv"))[0], SHOAL) == pytest.approx([metres])


@pytest.fixture
def charted(tmp_path):
    def build(*overrides, objects=HARBOUR, **keys):
        write_harbour(tmp_path, objects)
        write_port(tmp_path, passage_width_m=150, **keys)
        return draft_scenario(compose("scenario", ["port=charted", *overrides], tmp_path))

    return build


def test_a_zone_replaces_the_charts_depths_but_not_its_dangers(charted):
    corners = [[-420, -1100], [100, -1100], [100, 300], [-420, 300]]
    built = charted(tide_m=0, depth_zones=[{"name": "Cut", "depth_m": 13, "corners_m": corners}])
    port = built.checked().port
    bar, sounding, rock, wreck, land = (-200, -900), (-350, -200), (-350, 0), (-350, 200), (60, 0)
    assert wet(port, bar, sounding, rock, wreck, land) == [True, True, True, False, False]
    assert depth(port, bar, sounding, rock, (-200, 400)) == [13, 13, 11.5, 12]
    assert (
        "'Cut' declared at 13 m is deeper than the chart, which has a sounding of 7.5 m" in built.warnings[0]
    )
    assert any("a tenth of the draught" in note for note in built.scenario.notes)


SOUNDED = [
    *HARBOUR[:4],
    ("DEPARE", area(-420, 40, -1000, 700), {"DRVAL1": 9, "DRVAL2": 20}),
    ("DEPARE", area(-500, -420, -1000, 700), {"DRVAL1": 2, "DRVAL2": 9}),
    ("SOUNDG", [at(n, e, 15) for n in (-320, 30) for e in (-1000 + 1e-2, -500, 0, 690)], {}),
]


def test_soundings_slope_to_shallower_water_and_not_to_land(charted):
    built = charted(objects=SOUNDED, tide_m=0, soundings="true")
    port = built.scenario.port
    # From 9 m at the edge to 15 m at the soundings 100 m off it; behind the last row, the band's own depth.
    assert depth(port, (-370, 0), (-100, 0), (35, 0)) == pytest.approx([12, 15, 9], abs=0.02)
    assert wet(port, (-384, 0), (-388, 0)) == [True, False]
    assert any("estimate" in warning for warning in built.warnings)


def test_a_refusal_leads_with_the_shoal_and_its_advice_works(charted):
    objects = [*SOUNDED[:-1], ("SOUNDG", [at(n, e, 15) for n in (-320, 39.9) for e in (-999.99, 690)], {})]
    fault = charted("alongside=true", objects=objects, tide_m=0).fault
    assert fault.startswith(
        "port.berth has too little safe water alongside its quay: there is water charted at 9"
    )
    assert "port.soundings=true lifts this refusal" in fault
    assert charted("alongside=true", objects=objects, tide_m=0, soundings="true").fault is None


def test_the_tide_that_is_advised_clears_the_bar_as_well_as_the_berth(charted):
    fault = charted(tide_m=-1.5).fault
    assert "port.tide_m=-0.9 would clear it" in fault
    assert "it takes port.tide_m=2.1 to clear them" in fault
    assert "soundings" not in fault


@pytest.mark.parametrize("tide_m", [0, 4])
def test_the_least_tide_is_that_of_the_bar(charted, tmp_path, tide_m):
    charted()
    assert least_tide(compose("scenario", ["port=charted", f"port.tide_m={tide_m}"], tmp_path)) == 2.1


def test_a_survey_lies_over_the_chart_and_says_where_it_belies_it(charted, tmp_path):
    north, east = lattice(50, south=-400, north=1, west=-1100, east=-100)
    file = table(tmp_path / "s.csv", "north_m,east_m,depth_m", north, east, np.full(len(east), 12.5))
    built = charted(tide_m=0, survey=file)
    assert depth(built.checked().port, (-200, -900), (-350, -200), (-200, 0)) == pytest.approx(
        [12.5, 12.5, 12]
    )
    assert "deeper than 1 of the chart's 2 soundings within it, by up to 5.0 m" in built.warnings[0]
