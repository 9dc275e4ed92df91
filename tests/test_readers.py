import contextlib
import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from berthing import InputError
from berthing.readers import features, formats
from berthing.readers.coordinates import parse_latitude
from berthing.readers.logs import read_log
from berthing.readers.obstacles import read_obstacles
from berthing.readers.yaml_files import read_yaml
from berthing.scenario.frame import Origin

ORIGIN = Origin(lat=34.6, lon=135.2)
SQUARE = np.array([[100, 200], [100, 300], [200, 300], [200, 200], [100, 200]], float)
RING = ORIGIN.to_lonlat(SQUARE).tolist()
GEOJSON = json.dumps(
    {
        "type": "Feature",
        "properties": {"Name": "Quai"},
        "geometry": {"type": "Polygon", "coordinates": [RING]},
    }
)
KML = (
    '<?xml version="1.0" encoding="UTF-8"?><kml'
    ' xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Quai</name>'
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
).format(" ".join(f"{lon}, {lat},5" for lon, lat in RING))
CSV = "name,lat,lon\n" + "".join(f"Quai,{lat},{lon}\n" for lon, lat in RING)
LOG = "t_s,north_m,east_m,heading_deg,u_mps,v_mps,r_degps,rudder_deg,propeller_rps\n"
LOG += "0,0,0,359,1,0,0,5,2\n1,1,0,1,1,0,0,5,2\n"


def read(path, content=None, origin=ORIGIN, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_obstacles([path], origin, line_width_m=4, point_width_m=2, **options)


def land(survey):
    return shapely.union_all([obstacle.shape for obstacle in survey.obstacles])


def assert_square(survey):
    assert survey.obstacles[0].name == "Quai"
    assert land(survey).hausdorff_distance(shapely.Polygon(SQUARE)) < 0.01


def geometry(kind, coordinates, **members):
    return json.dumps({"type": kind, "coordinates": coordinates, **members})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.geojson", GEOJSON),
        ("a.KML", KML),
        ("a.csv", CSV),
        (
            "a.csv",
            "Relevé 2024\r\n\r\n"
            + CSV.replace(",", ";").replace(".", ",").replace("name;lat", "NAME ; Latitude")
            + ";;\n",
        ),
        (
            "a.txt",
            "name\tNorth (m)\tEast (m)\n" + "".join(f"Quai\t{north}\t{east}\n" for north, east in SQUARE),
        ),
        ("a.csv", f'WKT,name\n"{shapely.Polygon(RING).wkt}",Quai\n'),
    ],
    ids=["geojson", "kml", "csv", "european csv", "metres", "wkt"],
)
def test_text_formats_as_people_save_them(tmp_path, name, text, encoding):
    assert_square(read(tmp_path / name, text.encode(encoding)))


def test_shift_jis_names(tmp_path):
    assert (
        read(tmp_path / "a.csv", CSV.replace("Quai", "神戸港の防波堤").encode("cp932")).obstacles[0].name
        == "神戸港の防波堤"
    )


def test_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("../doc.kml", KML)
        archive.writestr("icon.png", "x")
    survey = read(tmp_path / "a.kmz")
    assert_square(survey)
    assert survey.notes == ("a.kmz: other files in the archive skipped (1)",)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.zip"])
def test_gdal_formats_in_a_projected_system(tmp_path, name):
    pyogrio = pytest.importorskip("pyogrio")
    utm = np.column_stack(
        pyproj.Transformer.from_crs(4326, 32653, always_xy=True).transform(*np.array(RING).T)
    )
    target = tmp_path / name.replace("zip", "shp")
    pyogrio.raw.write(
        target,
        np.array([shapely.Polygon(utm).wkb], object),
        [np.array(["Quai"], object)],
        ["NAME"],
        geometry_type="Polygon",
        crs="EPSG:32653",
    )
    if name == "a.zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for part in parts:
                archive.write(part, f"folder/{part.name.upper()}")
    assert_square(read(tmp_path / name))


def test_awkward_geometry_only_grows_and_is_noted(tmp_path):
    def ring(points):
        return ORIGIN.to_lonlat(points).tolist()

    shapes = [
        ("MultiPolygon", [[ring(SQUARE[::-1]), ring([[140, 240], [160, 240], [160, 260], [140, 260]])]]),
        ("Polygon", [ring([[0, 0], [0, 0], [20, 20], [20, 0], [0, 20]])]),
        ("LineString", ring([[500, 0], [500, 100]])),
        ("Point", [*ring([600, 0]), 12.0]),
        ("Point", [0, 0]),
    ]
    listed = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": points}} for kind, points in shapes
    ]
    survey = read(
        tmp_path / "a.json",
        json.dumps(
            {"type": "FeatureCollection", "features": [*listed, {"type": "Feature", "geometry": None}]}
        ),
    )
    inside = shapely.contains_xy(
        land(survey),
        *np.transpose([[110, 210], [150, 250], [2, 10], [18, 10], [501.9, 50], [600, 0.99], [502.2, 50]]),
    )
    assert inside.tolist() == [True, False, True, True, True, True, False]
    for words in (
        "features without geometry skipped (1)",
        "lines widened to 4 m, as set by port.line_width_m (1)",
        "points widened to 2 m, as set by port.point_width_m (1)",
        "shapes over 110 km away left out (1)",
        "cross themselves",
    ):
        assert any(words in note for note in survey.notes)


def test_across_the_180th_meridian(tmp_path):
    origin = Origin(lat=-16.8, lon=179.998)
    text = geometry("Polygon", [origin.to_lonlat(SQUARE).tolist()], bbox=[179.99, -16.81, -179.99, -16.79])
    survey = read(tmp_path / "a.geojson", text, origin)
    assert land(survey).area == pytest.approx(1e4, rel=1e-4)
    assert survey.chart.east_m == pytest.approx((-853, 1279), abs=2)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.geojson", geometry("Point", [34.6, 135.2]), "swapped"),
        ("a.geojson", geometry("Point", [500000, 3800000]), "port.crs"),
        ("a.geojson", geometry("Point", [10, 50]), "far from the port"),
        ("a.geojson", GEOJSON[:-9], "not valid JSON"),
        ("a.geojson", geometry("Point", [135.2, 34.6], bbox=[float("nan"), 34, 136, 35]), "bbox needs"),
        ("a.kml", "<kml><GroundOverlay/></kml>", "only image overlays: 1"),
        ("a.kml", '<!DOCTYPE a [<!ENTITY b "c">]><kml>&b;</kml>', "not valid KML"),
        ("a.csv", "north_m;east_m\n1,234;5,678\n", "decimal or a thousands"),
        ("a.csv", "lat,lon\n34,6,135,2\n", "more cells than the header"),
        ("a.csv", "lat,lon\n34.6,135.2\n\n34.7,135.2\n", "add a name column"),
        ("a.csv", "a,b\n1,2\n", "no header row"),
        ("a.gpkg", "<OGRVRTDataSource/>", "not really|needs pyogrio"),
        ("a.dxf", "", "no known kind"),
    ],
)
def test_refusals(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / name, text)


def test_limits(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    monkeypatch.setattr(formats, "_MOST_UNZIPPED", 100)
    monkeypatch.setattr(features, "MOST_CORNERS", 4)
    with pytest.raises(InputError, match="unzips to over"):
        read(tmp_path / "a.kmz")
    with pytest.raises(InputError, match="over 4 corners"):
        read(tmp_path / "a.geojson", GEOJSON)


@pytest.mark.parametrize(
    "text",
    [-34.675, "-34,675", "34°40.5'S", "S 34 40.5", "34° 40′ 30″ s", "34-40.5S", "34°40'.5 S", "-3.4675E+01"],
)
def test_latitudes(text):
    assert parse_latitude(text, "lat") == pytest.approx(-34.675)


@pytest.mark.parametrize(
    "text", [135.2, "135°12'E", "34°61'N", "-34 S", "34.5 30", "34.5-", "north", True, None]
)
def test_bad_latitudes(text):
    with pytest.raises(InputError, match="lat"):
        parse_latitude(text, "lat")


def test_one_name_in_several_spellings_is_one_obstacle(tmp_path):
    survey = read(
        tmp_path / "a.csv", "name,north_m,east_m\nJet\u00e9e,0,0\nJETE\u0301E,0,10\njet\u00e9e.,10,0\n"
    )
    assert [obstacle.shape.area for obstacle in survey.obstacles] == [50]


def test_yaml_scalars_mean_what_people_mean(tmp_path):
    (tmp_path / "a.yaml").write_text("heading: 045\nname: no\nsmall: 1e-5\nlat:\t34:40\nnothing:\n")
    assert read_yaml(tmp_path / "a.yaml") == {
        "heading": 45,
        "name": "no",
        "small": 1e-5,
        "lat": "34:40",
        "nothing": None,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\na: 2", "given twice"),
        ("a:\n\tb: 1", "not tabs"),
        ("a: {lat: 34,67}", "decimal comma"),
        ("", "empty"),
        ("a: &a [*a]", "over 200,000"),
    ],
)
def test_yaml_refusals(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "a.yaml")


def test_log_headings_run_on_past_north(tmp_path):
    (tmp_path / "a.csv").write_text(LOG)
    assert np.degrees(read_log(tmp_path / "a.csv").states[:, 2]) == pytest.approx([359, 361])


FUZZED = {
    "a.geojson": GEOJSON,
    "a.kml": KML,
    "a.csv": CSV,
    "a.yaml": "a: {b: [1, 2.5], c: x}\nd:\n  - e: &f 1\n  - *f\n",
    "log.csv": LOG,
}
SCRAPS = st.sampled_from(
    [b"", b"null", b"[]", b"{}", b"1e999", b"NaN", b'"', b",", b"\n", b"-", b"9", b"!!", b"<", b"\x00"]
) | st.binary(max_size=3)


@pytest.mark.parametrize("name", FUZZED)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 20), SCRAPS), min_size=1, max_size=3))
def test_damaged_files_give_sound_results_or_refusals(tmp_path, name, edits):
    data, path = FUZZED[name].encode(), tmp_path / name
    for where, cut, scrap in edits:
        at = int(where * len(data))
        data = data[:at] + scrap + data[at + cut :]
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        if name == "a.yaml":
            assert isinstance(read_yaml(path), dict)
        elif name == "log.csv":
            assert np.isfinite(read_log(path).states).all()
        else:
            assert land(read(path)).area > 0
