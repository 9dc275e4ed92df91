"""Each format holds one linear current, so a wrong unit, sense, layer or place shows at any point."""

import sys

import numpy as np
import pyproj
import pytest
from netcdf_writer import netcdf

from berthing.config.current import build_current
from berthing.errors import InputError
from berthing.readers.depth.netcdf import open_bed
from berthing.readers.depth.request import SurveyFile

h5py = pytest.importorskip("h5py")

LAT, LON = 60.0, -0.004
PROBES = np.array([[0, 0], [310, 140], [-220, -390]])
GEOD = pyproj.Geod(ellps="WGS84")
# The port lies 3° from the middle of this zone, whose grid is turned by 2.6° there.
UTM = pyproj.Transformer.from_crs(4326, 32630, always_xy=True)


def stream(north, east):
    return 0.4 + 2e-4 * east + 0 * north, -0.6 + 3e-4 * north


def stream_at(lon, lat):
    azimuth, _, distance = GEOD.inv(np.full_like(lon, LON), np.full_like(lat, LAT), lon, lat)
    return stream(distance * np.cos(np.radians(azimuth)), distance * np.sin(np.radians(azimuth)))


def along_utm(x, y):
    lon, lat = UTM.transform(x, y, direction="INVERSE")
    north, east = stream_at(lon, lat)
    turn = np.radians(lon + 3) * np.sin(np.radians(lat))
    return east * np.cos(turn) - north * np.sin(turn), north * np.cos(turn) + east * np.sin(turn)


LONS, LATS = LON + np.linspace(-0.02, 0.02, 11), LAT + np.linspace(-0.01, 0.01, 9)
LON2, LAT2 = np.meshgrid(LONS, LATS)
NORTH, EAST = stream_at(LON2, LAT2)
XS, YS = (
    middle + 200.0 * np.arange(-n, n + 1) for middle, n in zip(UTM.transform(LON, LAT), (5, 4), strict=True)
)
X2, Y2 = np.meshgrid(XS, YS)
CORNER = (11 * np.arange(8)[:, None] + np.arange(10)).ravel()
QUADS = CORNER[:, None] + [0, 1, 12, 11]
TRIANGLES = np.vstack([QUADS[:, :3], QUADS[:, [0, 2, 3]]])
EASTWARD, NORTHWARD = ({"standard_name": f"{way}ward_sea_water_velocity"} for way in ("east", "north"))
ALONG_X, ALONG_Y = ({"standard_name": f"sea_water_{way}_velocity", "units": "m s-1"} for way in "xy")


@pytest.fixture(scope="module")
def site(open_water):
    port = {
        "origin": {"lat": LAT, "lon": LON},
        "entrance": {"north_m": 500},
        "chart": {"north_m": (-400, 700), "east_m": (-500, 500)},
    }
    return open_water.replace(port=port)


@pytest.fixture
def read(site):
    return lambda path, **keys: build_current({"file": path, **keys}, site)


def assert_stream(built, factor=1.0):
    expected = factor * np.column_stack(stream(*PROBES.T))
    assert built.current.velocity(PROBES) == pytest.approx(expected, abs=2e-3)


def read_bed(file):
    with open_bed(SurveyFile(file=file), None) as bed:
        return bed


def cf_grid(path, format="NETCDF4", **changes):
    """In cm/s, north first, with longitudes from 0 to 360. Only the second time is the stream."""
    factors = np.multiply.outer([-100, 100], [1.5, 1, 0.2, 7])[..., None, None]
    order = np.argsort(LONS % 360)
    variables = {
        "time": ("time", [0.0, 1.5], {"units": "hours since 2024-01-01 09:00 +09:00"}),
        "depth": ("depth", [2.0, 6.0, 10.0, 30.0], {"units": "m", "positive": "down"}),
        "lat": ("lat", LATS[::-1], {"units": "degrees_north"}),
        "lon": ("lon", LONS[order] % 360, {"units": "degrees_east"}),
        "a": ("time depth lat lon", factors * EAST[::-1, order], EASTWARD | {"units": "cm/s"}),
        "b": ("time depth lat lon", factors * NORTH[::-1, order], NORTHWARD | {"units": "cm s-1"}),
    }
    return netcdf(path / "grid.nc", variables | changes, format)


def test_cf_grid_is_averaged_over_the_draught(tmp_path, read):
    file = cf_grid(tmp_path)
    assert_stream(read(file, time="2024-01-01T01:30"), (4 * 1.5 + 4 * 1 + 2.057 * 0.2) / 10.057)
    assert_stream(read(file, time="2024-01-01 10:30+09:00", depth_m=0), 1.5)
    assert_stream(read(file, time=0, depth_m=8), -1.25)


@pytest.mark.parametrize("time", [None, 2, "2024-01-01T01:00"])
def test_times_are_listed(tmp_path, read, time):
    with pytest.raises(InputError, match="0 = 2024-01-01T00:00:00, 1 = 2024-01-01T01:30:00"):
        read(cf_grid(tmp_path), time=time)


def test_projected_grid_is_turned_to_true_north(tmp_path, read):
    u, v = along_utm(X2, Y2)
    variables = {
        "crs": ("", 0, pyproj.CRS(32630).to_cf()),
        "x": ("x", XS / 1e3, {"units": "km"}),
        "y": ("y", YS / 1e3, {"units": "km"}),
        "u": ("x y", u.T, ALONG_X | {"grid_mapping": "crs"}),
        "v": ("x y", v.T, ALONG_Y),
    }
    assert_stream(read(netcdf(tmp_path / "utm.nc", variables)))


def test_curvilinear_grid_must_say_that_it_points_east(tmp_path, read):
    lon, lat = LON2 + (LAT2 - LAT), LAT2 - (LON2 - LON) / 8
    north, east = stream_at(lon, lat)
    places = {"lon": ("j i", lon, {}), "lat": ("j i", lat, {})}
    unit = {"units": "meter second-1"}
    true = {"u": ("j i", east, EASTWARD | unit), "v": ("j i", north, NORTHWARD | unit)}
    assert_stream(read(netcdf(tmp_path / "true.nc", places | true)))
    with pytest.raises(InputError, match="may follow the grid"):
        read(
            netcdf(tmp_path / "own.nc", places | {"u": ("j i", east, ALONG_X), "v": ("j i", north, ALONG_Y)})
        )


def test_fvcom(tmp_path, read):
    north, east = stream_at(*(axis.ravel()[TRIANGLES].mean(axis=1) for axis in (LON2, LAT2)))
    layers, wet = np.array([2.0, 1, 5, 9])[None, :, None], np.ones((1, len(north)), int)
    variables = {
        "time": ("time", [3.0], {"units": "days since 2013-01-01"}),
        "lon": ("node", LON2.ravel() % 360, {}),
        "lat": ("node", LAT2.ravel(), {}),
        "h": ("node", np.full(LON2.size, 32.0), {"units": "m"}),
        "siglay": ("siglay node", -np.outer([1, 3, 5, 7], np.ones(LON2.size)) / 8, {"positive": "up"}),
        "nv": ("three nele", TRIANGLES.T + 1, {}),
        "u": ("time siglay nele", layers * east, EASTWARD | {"units": "meters s-1"}),
        "v": ("time siglay nele", layers * north, NORTHWARD | {"units": "meters s-1"}),
    }
    file = netcdf(tmp_path / "fvcom.nc", variables)
    assert_stream(read(file), (8 * 2 + 2.057) / 10.057)
    bed = read_bed(file)
    assert (bed.points[:, 0], bed.values) == (pytest.approx(LON2.ravel()), pytest.approx(32))
    assert (bed.triangles == TRIANGLES).all()
    wet[0, 50:60] = wet[0, 130:140] = 0
    with pytest.raises(InputError, match="does not cover the route"):
        read(netcdf(tmp_path / "dry.nc", variables | {"wet_cells": ("time nele", wet, {})}))


@pytest.mark.parametrize("on", ["face", "node"])
def test_ugrid_of_mixed_cells(tmp_path, read, on):
    halves = np.vstack([QUADS[40:, :3], QUADS[40:, [0, 2, 3]]])
    faces = np.ma.masked_less(np.vstack([QUADS[:40], np.column_stack([halves, np.full(80, -1)])]), 0)
    x, y = X2.ravel(), Y2.ravel()
    centres = [np.ma.array(axis[faces.data], mask=faces.mask).mean(axis=1).data for axis in (x, y)]
    u, v = along_utm(*centres) if on == "face" else along_utm(x, y)
    topology = {"cf_role": "mesh_topology", "node_coordinates": "x y", "face_node_connectivity": "faces"}
    variables = {
        "mesh": ("", 0, topology),
        "x": ("node", x, {}),
        "y": ("node", y, {}),
        "z": ("node", np.full(len(x), -14.0), {"standard_name": "altitude", "units": "m"}),
        "faces": ("face most", faces + 1, {"start_index": 1}),
        # The bottom layer comes first.
        "sigma": ("layer", [-0.9, -0.7], {"standard_name": "ocean_sigma_coordinate"}),
        "u": (f"{on} layer", np.outer(u, [3, 1]), ALONG_X),
        "v": (f"{on} layer", np.outer(v, [3, 1]), ALONG_Y),
    }
    file = netcdf(tmp_path / "ugrid.nc", variables)
    with pytest.raises(InputError, match=r"set current\.crs"):
        read(file)
    built = read(file, crs="EPSG:32630")
    # Where the two kinds of cell meet, a node's mean of its cells is not quite linear.
    assert built.current.velocity(PROBES) == pytest.approx(np.column_stack(stream(*PROBES.T)), abs=6e-3)
    assert (read_bed(file).values, len(read_bed(file).triangles)) == (pytest.approx(14), 160)


def layered(path, vertical, factors, **more):
    """The stream, times a factor in each layer."""
    factors = np.reshape(factors, (-1, 1, 1))
    variables = {
        "lat": ("lat", LATS, {}),
        "lon": ("lon", LONS, {}),
        "k": vertical,
        "u": ("k lat lon", factors * EAST, EASTWARD | {"units": "m/s"}),
        "v": ("k lat lon", factors * NORTH, NORTHWARD | {"units": "m/s"}),
    }
    return netcdf(path / "layers.nc", variables | more)


def everywhere(value):
    return "lat lon", np.full(EAST.shape, float(value)), {"units": "m"}


def test_layers_reach_to_their_bounds(tmp_path, read):
    vertical = "k", [1.0, 16.0], {"units": "m", "positive": "down", "bounds": "ends"}
    file = layered(tmp_path, vertical, [2, 1], ends=("k two", [[0.0, 2.0], [2.0, 30.0]], {}))
    assert_stream(read(file, depth_m=10), (2 * 2 + 8 * 1) / 10)


# In 18 m of water under a tide of 2 m, each with the depth below the surface at which its two layers meet.
@pytest.mark.parametrize(
    ("kind", "terms", "meeting"),
    [
        ("sigma_coordinate", "sigma: k", 0.5 * 20),
        ("s_coordinate_g1", "s: k C: C depth_c: hc", (6 * 0.5 + 12 * 0.25) * 20 / 18),
        ("s_coordinate_g2", "s: k C: C depth_c: hc", (6 * 0.5 + 18 * 0.25) * 20 / 24),
        # With b = 0, C is sinh(3 s) / sinh(3), which is -0.4683 and -0.0821.
        ("s_coordinate", "s: k a: a b: b depth_c: hc", 8 * 0.5 + 12 * 0.2752),
    ],
)
def test_layers_that_follow_the_bed(tmp_path, read, kind, terms, meeting):
    own = {"standard_name": f"ocean_{kind}", "formula_terms": f"{terms} eta: tide depth: bathy"}
    more = {"C": ("k", [-0.4, -0.1], {}), "hc": ("", 6.0, {}), "a": ("", 3.0, {}), "b": ("", 0.0, {})}
    file = layered(
        tmp_path, ("k", [-0.75, -0.25], own), [0, 2], tide=everywhere(2), bathy=everywhere(18), **more
    )
    assert_stream(read(file, depth_m=12), 2 * meeting / 12)


FLAGGED, CLEAR = [278, 446], [0, 0]


@pytest.mark.parametrize(
    ("name", "good", "bad", "own"),
    [
        ("mask_rho", 1, 0, {}),
        ("wetdry_mask_rho", 1, 0, {}),
        ("mask", 1, 0, {}),
        ("landmask", 0, 1, {}),
        ("cover", 0, 1, {"standard_name": "land_binary_mask"}),
        ("water", 9, 0, {"standard_name": "sea_floor_depth_below_sea_surface"}),
        ("primary", 2, 4, {"flag_values": [1, 2, 3, 4], "flag_meanings": "pass not_evaluated suspect fail"}),
        ("state", 49, 52, {"flag_values": "48, 49, 52", "flag_meanings": "no_qc good_data bad_data"}),
        ("vector", 1, 5, {"flag_masks": [1, 4], "flag_meanings": "near_coast invalid_solution"}),
        ("QCflag", 1, 4, {}),
    ],
)
def test_dry_and_failed_cells_are_gaps(tmp_path, read, name, good, bad, own):
    flags = np.full(EAST.shape, good)
    flags[5, 7] = bad
    built = read(layered(tmp_path, ("k", [0.0], {}), [1], **{name: ("lat lon", flags, own)}))
    assert_stream(built)
    assert built.current.covers([CLEAR, FLAGGED]).tolist() == [True, False]


def test_the_flags_of_another_variable_do_not_count(tmp_path, read):
    failed = "lat lon", np.full(EAST.shape, 4), {"flag_values": [1, 4], "flag_meanings": "pass fail"}
    salt = "lat lon", EAST, {"ancillary_variables": "checked"}
    assert_stream(read(layered(tmp_path, ("k", [0.0], {}), [1], salt=salt, checked=failed)))


@pytest.mark.parametrize("fill", [999, -999.9, 1e37])
def test_a_fill_that_is_not_declared_is_a_gap(tmp_path, read, fill):
    east = 100 * EAST[None]
    east[0, 5, 7] = fill
    built = read(
        layered(tmp_path, ("k", [0.0], {}), [1], u=("k lat lon", east, EASTWARD | {"units": "cm/s"}))
    )
    assert built.current.covers([CLEAR, FLAGGED]).tolist() == [True, False]


def test_roms_is_read_at_its_centres_and_dry_at_its_time(tmp_path, read):
    wet, unit = np.ones((2, *EAST.shape)), {"units": "meter second-1"}
    wet[1, 5, 7] = 0
    variables = {
        "ocean_time": ("ocean_time", [0.0, 3600.0], {"units": "seconds since 2016-01-01"}),
        "lon_rho": ("eta xi", LON2, {"units": "degree_east"}),
        "lat_rho": ("eta xi", LAT2, {"units": "degree_north"}),
        "wetdry_mask_rho": ("ocean_time eta xi", wet, {}),
        "u": ("ocean_time eta xi_u", wet[..., 1:], ALONG_X),
        "v": ("ocean_time eta_v xi", wet[:, 1:], ALONG_Y),
        "u_eastward": ("ocean_time eta xi", wet * EAST, unit),
        "v_northward": ("ocean_time eta xi", wet * NORTH, unit),
    }
    file = netcdf(tmp_path / "roms.nc", variables)
    assert_stream(read(file, time=1))
    assert [read(file, time=time).current.covers(FLAGGED) for time in (0, 1)] == [True, False]


@pytest.mark.parametrize("zone", [32630, 32631])
def test_a_grid_lies_at_its_own_longitudes_whatever_its_projection_says(tmp_path, read, zone):
    (u, v), (lon, lat) = along_utm(X2, Y2), UTM.transform(X2, Y2, direction="INVERSE")
    variables = {
        "crs": ("", 0, pyproj.CRS(zone).to_cf()),
        "x": ("x", XS, {}),
        "y": ("y", YS, {}),
        "lon": ("y x", lon, {}),
        "lat": ("y x", lat, {}),
        "u": ("y x", u, ALONG_X | {"grid_mapping": "crs"}),
        "v": ("y x", v, ALONG_Y),
    }
    built = read(netcdf(tmp_path / "utm.nc", variables))
    assert_stream(built)
    assert any("disagrees with its own" in warning for warning in built.warnings) == (zone == 32631)


def test_fvcom_on_a_plane_is_turned_though_it_says_eastward(tmp_path, read):
    u, v = along_utm(*(axis.ravel()[TRIANGLES].mean(axis=1) for axis in (X2, Y2)))
    variables = {
        "x": ("node", X2.ravel(), {}),
        "y": ("node", Y2.ravel(), {}),
        "lon": ("node", 0 * X2.ravel(), {}),
        "lat": ("node", 0 * X2.ravel(), {}),
        "nv": ("three nele", TRIANGLES.T + 1, {}),
        "u": ("nele", u, EASTWARD | {"units": "meters s-1"}),
        "v": ("nele", v, NORTHWARD | {"units": "meters s-1"}),
    }
    plane = {"CoordinateSystem": "Cartesian", "CoordinateProjection": "proj=utm +zone=30 +datum=WGS84"}
    assert_stream(read(netcdf(tmp_path / "fvcom.nc", variables, **plane)))


TOPOLOGY = (
    "",
    0,
    {"cf_role": "mesh_topology", "node_coordinates": "lon lat", "face_node_connectivity": "faces"},
)
MESH = {
    "mesh": TOPOLOGY,
    "lon": ("node", LON2.ravel(), {}),
    "lat": ("node", LAT2.ravel(), {}),
    "faces": ("face four", QUADS, {}),
}


def test_old_dflow_counts_its_faces_under_another_name(tmp_path, read):
    def written(order):
        lon, lat = (axis.ravel()[QUADS].mean(axis=1)[order] for axis in (LON2, LAT2))
        north, east = stream_at(lon, lat)
        own = {
            "xcc": ("element", lon, {"standard_name": "longitude"}),
            "ycc": ("element", lat, {"standard_name": "latitude"}),
            "ucx": ("element", east, ALONG_X),
            "ucy": ("element", north, ALONG_Y),
        }
        return netcdf(tmp_path / "map.nc", MESH | own)

    assert_stream(read(written(slice(None))))
    with pytest.raises(InputError, match="on other cells"):
        read(written(slice(None, None, -1)))


def test_schism_has_levels_that_ride_on_the_tide_and_dry_elements(tmp_path, read):
    # From the bottom up, of which the first is below the bed.
    heights, factors = np.ma.masked_invalid([np.nan, -14, -6, 2]), np.ma.masked_invalid([np.nan, 9, 1, 2])
    dry = np.arange(len(QUADS)) == 56
    own = {
        "zCoordinates": ("node level", np.ma.outer(np.ones(LON2.size), heights), {}),
        "dryFlagElement": ("face", dry.astype(int), {}),
        "horizontalVelX": ("node level", np.ma.outer(EAST.ravel(), factors), {"units": "m/s"}),
        "horizontalVelY": ("node level", np.ma.outer(NORTH.ravel(), factors), {"units": "m/s"}),
    }
    built = read(netcdf(tmp_path / "schism.nc", MESH | own), depth_m=10)
    assert built.current.velocity(CLEAR) == pytest.approx(
        (4 * 2 + 6 * 1) / 10 * np.array([0.4, -0.6]), abs=2e-3
    )
    assert built.current.covers([CLEAR, [400, 330]]).tolist() == [True, False]


def test_selafin_is_named(tmp_path, read):
    (tmp_path / "r2d.res").write_bytes(b"\0\0\0P" + b"A RIVER".ljust(72) + b"SERAFIN \0\0\0P")
    with pytest.raises(InputError, match=r"Selafin.*convert it to"):
        read(tmp_path / "r2d.res")


@pytest.mark.parametrize("coding", [2, 3])
def test_s111(tmp_path, read, coding):
    values = np.zeros(NORTH.shape, [("surfaceCurrentSpeed", "f4"), ("surfaceCurrentDirection", "f4")])
    values["surfaceCurrentSpeed"] = np.hypot(NORTH, EAST) * 3600 / 1852
    values["surfaceCurrentDirection"] = np.degrees(np.arctan2(EAST, NORTH)) % 360
    values[5, 7] = -9999, -9999
    with h5py.File(tmp_path / "s111.h5", "w") as file:
        file.attrs["horizontalCRS"] = 4326
        instance = file.create_group("SurfaceCurrent/SurfaceCurrent.01")
        file["SurfaceCurrent"].attrs["dataCodingFormat"] = coding
        for noun, adjective, axis in (("Longitude", "Longitudinal", LONS), ("Latitude", "Latitudinal", LATS)):
            instance.attrs[f"gridOrigin{noun}"], instance.attrs[f"numPoints{adjective}"] = axis[0], len(axis)
            instance.attrs[f"gridSpacing{adjective}"] = axis[1] - axis[0]
        places = np.rec.fromarrays([LON2.ravel(), LAT2.ravel()], names="longitude,latitude")
        instance["Positioning/geometryValues"] = places
        instance["Group_001/values"] = values if coding == 2 else values.ravel()
        instance["Group_001"].attrs["timePoint"] = "20240101T120000Z"
    built = read(tmp_path / "s111.h5", time="2024-01-01T12:00")
    assert_stream(built)
    assert built.current.covers([[0, 0], [278, 446]]).tolist() == [True, False]


def table(path, header, *columns):
    rows = np.column_stack([np.ravel(column) for column in columns])
    np.savetxt(path / "stream.csv", rows, "%.8f", ",", header=header, comments="")
    return path / "stream.csv"


SPEED, TOWARD = np.hypot(NORTH, EAST), np.degrees(np.arctan2(EAST, NORTH))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("lat,lon,north_mps,east_mps", (LAT2, LON2, NORTH, EAST)),
        ("Longitude,Latitude,u (cm/s),v (cm/s)", (LON2 % 360, LAT2, 100 * EAST, 100 * NORTH)),
        ("lat,lon,speed_kn,toward_deg", (LAT2, LON2, SPEED * 3600 / 1852, TOWARD)),
        ("lat,lon,Speed (m/s),from_deg", (LAT2, LON2, SPEED, TOWARD + 180)),
    ],
)
def test_tables(tmp_path, read, header, columns):
    assert_stream(read(table(tmp_path, header, *columns)))


def test_scattered_table_does_not_bridge_a_gap(tmp_path, read):
    north, east = np.random.default_rng(0).uniform(-800, 800, (2, 1500))
    header = "north_m,east_m,north_mps,east_mps"
    assert_stream(read(table(tmp_path, header, north, east, *stream(north, east))))
    north, east = (axis[np.abs(north - 250) > 200] for axis in (north, east))
    with pytest.raises(InputError, match="does not cover the route at lat 60"):
        read(table(tmp_path, header, north, east, *stream(north, east)))


@pytest.mark.parametrize("norths", [(-100, 250, 600), (-100, 0, 150, 600)])
def test_table_in_metres_is_used_as_it_stands(tmp_path, read, norths):
    north, east = np.meshgrid(norths, (-900, 300), indexing="ij")
    values = np.random.default_rng(0).uniform(-1, 1, (2, *north.shape)).round(7)
    built = read(table(tmp_path, "north_m,east_m,north_mps,east_mps", north, east, *values))
    assert built.current.velocity(np.dstack([north, east])) == pytest.approx(np.dstack(values), abs=1e-11)
    middle = np.mean(norths[-2:]), -300
    assert built.current.velocity(middle) == pytest.approx(values[:, -2:].mean(axis=(1, 2)), abs=1e-11)
    assert "much longer than the ship" in built.warnings[0]


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("lat,lon,u,v", (LAT2, LON2, EAST, NORTH), "unit of the current"),
        ("lat,lon,speed_mps,direction", (LAT2, LON2, SPEED, TOWARD), "which way it flows"),
        ("lat,lon,north_mps,east_mps", (LAT2, LON2, 100 * NORTH, 100 * EAST), "check its unit"),
        ("lat,lon,north_mps,east_mps", (LON2, LAT2, NORTH, EAST), "does not cover the water"),
        ("lat,lon,north_mps,east_mps", (LAT2, LON2.round(2), NORTH, EAST), "two currents for one place"),
        ("x,y,north_mps,east_mps", (X2, Y2, NORTH, EAST), "does not name its coordinate system"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, read, header, columns, message):
    with pytest.raises(InputError, match=message):
        read(table(tmp_path, header, *columns))


@pytest.mark.parametrize(("format", "message"), [("NETCDF3_CLASSIC", "cut short"), ("NETCDF4", "damaged")])
def test_half_a_file(tmp_path, read, format, message):
    file = cf_grid(tmp_path, format)
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    with pytest.raises(InputError, match=message):
        read(file, time=0)


def test_doubtful_variables(tmp_path, read):
    zeros = "time depth lat lon", np.zeros((2, 4, 9, 11))
    file = cf_grid(tmp_path, tide=(*zeros, EASTWARD))
    with pytest.raises(InputError, match=r"current\.variables"):
        read(file, time=1)
    assert_stream(read(file, time=1, depth_m=0, variables=["a", "b"]), 1.5)
    with pytest.raises(InputError, match="put it second"):
        read(file, time=1, variables=["b", "a"])
    with pytest.raises(InputError, match="unit of tide is missing"):
        read(file, time=1, variables=["tide", "b"])


def test_missing_library_names_the_extra(tmp_path, read, monkeypatch):
    file = cf_grid(tmp_path, "NETCDF3_CLASSIC")
    monkeypatch.setitem(sys.modules, "netCDF4", None)
    with pytest.raises(InputError, match=r"berthing\[water\]"):
        read(file)
