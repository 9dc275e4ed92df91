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
from berthing.readers.coordinates import parse_latitude
from berthing.readers.obstacles.reading import read_obstacles
from berthing.readers.shapes import features, reading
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
ESRI = json.dumps(
    {
        "spatialReference": {"wkid": 4326},
        "features": [{"attributes": {"NAME": "Quai"}, "geometry": {"rings": [RING]}}],
    }
)
OVERPASS = json.dumps(
    {
        "elements": [
            {
                "type": "way",
                "id": 1,
                "geometry": [{"lat": lat, "lon": lon} for lon, lat in RING],
                "tags": {"man_made": "pier", "name": "Quai"},
            }
        ]
    }
)
OSM = '<osm>{}<way id="1">{}<tag k="man_made" v="pier"/><tag k="name" v="Quai"/></way></osm>'.format(
    "".join(f'<node id="{i}" lat="{lat}" lon="{lon}"/>' for i, (lon, lat) in enumerate(RING[:4])),
    "".join(f'<nd ref="{i % 4}"/>' for i in range(5)),
)


def read(path, content=None, origin=ORIGIN, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_obstacles(path, origin, line_width_m=4, point_width_m=2, **options)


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
        ("a.csv", f'geom,name\n"SRID=4326;{shapely.Polygon(RING).wkt}",Quai\n'),
        ("a.csv", f"geom,name\n{shapely.Polygon(RING).wkb_hex},Quai\n"),
        ("a.json", ESRI),
        ("a.json", OVERPASS),
        ("a.osm", OSM),
        ("a.geojsonl", f"{GEOJSON}\n{GEOJSON}\n"),
    ],
    ids=[
        "geojson",
        "kml",
        "csv",
        "european csv",
        "metres",
        "wkt",
        "ewkt",
        "wkb",
        "esri",
        "overpass",
        "osm",
        "lines",
    ],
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


def test_curves_are_read_as_chords(tmp_path):
    pytest.importorskip("pyogrio")
    east, north = pyproj.Transformer.from_crs(4326, 32653, always_xy=True).transform(135.2, 34.6)
    arc = f"CIRCULARSTRING({east} {north},{east + 200} {north},{east} {north})"
    survey = read(tmp_path / "a.csv", f'WKT\n"SRID=32653;MULTISURFACE(CURVEPOLYGON({arc}))"\n')
    assert land(survey).area == pytest.approx(np.pi * 100**2, rel=1e-3)


def test_a_multipatch_is_read_as_its_footprint(tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    a, b, c, d = ([*corner, 5.0] for corner in RING[:4])
    faces = shapely.MultiPolygon([([a, b, c], []), ([a, c, d], []), ([a, b, [*b[:2], 0.0]], [])])
    pyogrio.raw.write(
        tmp_path / "a.shp", np.array([faces.wkb], object), [np.array(["Quai"], object)], ["NAME"],
        geometry_type="Unknown", crs="EPSG:4326", layer_options={"SHPT": "MULTIPATCH"},
    )  # fmt: skip
    assert_square(read(tmp_path / "a.shp"))


def test_a_shapefile_without_its_prj(tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    spot = shapely.Point(pyproj.Transformer.from_crs(4326, 32653, always_xy=True).transform(135.2, 34.6))
    pyogrio.raw.write(
        tmp_path / "a.shp", np.array([spot.wkb], object), [], [], geometry_type="Point", crs="EPSG:32653"
    )
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match=r"a\.shp has .* no \.prj .* EPSG:32653"):
        read(tmp_path / "a.shp")


def test_esri_outlines_and_holes_share_one_list(tmp_path):
    rings = [(SQUARE - 150 * np.array([1, 5 / 3])) / 2 + [150, 250], SQUARE, SQUARE + 500]
    survey = read(
        tmp_path / "a.json", json.dumps({"rings": [ORIGIN.to_lonlat(ring).tolist() for ring in rings]})
    )
    assert land(survey).area == pytest.approx(17_500, rel=1e-5)


def test_what_does_not_bear_on_the_shape_is_passed_over(tmp_path):
    assert_square(read(tmp_path / "a.json", GEOJSON.replace('"Name"', '"width_m": 0, "Name"')))
    linked = GEOJSON[:-1] + ', "crs": {"type": "link", "properties": {"href": "a.crs"}}}'
    assert_square(read(tmp_path / "a.json", linked, crs="EPSG:4326"))
    with pytest.raises(InputError, match=r"a link to a\.crs.*port\.crs"):
        read(tmp_path / "a.json")
    samples = "<coord>{} {} 0</coord><coord/><coord>{} {} 0</coord>".format(*RING[0], *RING[1])
    survey = read(tmp_path / "a.kml", f"<kml><Placemark><Track>{samples}</Track></Placemark></kml>")
    assert land(survey).contains(shapely.LineString(SQUARE[:2]))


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
        ("a.dxf", "", "not a whole DXF"),
        ("a.svg", "", "no known kind"),
        ("a.json", '{"type": "Topology"}', "is TopoJSON"),
        ("a.json", ESRI.replace("rings", "curveRings"), "true curves"),
        ("a.json", ESRI[:-1] + ', "exceededTransferLimit": true}', "incomplete"),
        ("a.json", OVERPASS[:-1] + ', "remark": "runtime error: Query timed out"}', "incomplete"),
        ("a.json", OVERPASS.replace("geometry", "other"), "way/1 comes without its positions"),
        ("a.geojson", GEOJSON.replace('"Name"', '"@geometry": "center", "Name"'), "only its center"),
        ("a.csv", 'WKT\n"SRID=4326;POINT(1 2)"\n"SRID=3857;POINT(1 2)"\n', "mixes the SRIDs"),
        ("a.csv", 'WKT\n"CIRCULARSTRING(0 0,"\n', "line 2: wkt is not a whole WKT shape|pip install"),
        (
            "a.geojson",
            GEOJSON.replace('"Name"', '"width_m": 0, "Name"').replace('"Polygon"', '"MultiLineString"'),
            "width_m of 'Quai'",
        ),
    ],
)
def test_refusals(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / name, text)


def test_limits(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
    monkeypatch.setattr(reading, "_MOST_UNZIPPED", 100)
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


FUZZED = {
    "a.geojson": GEOJSON,
    "a.kml": KML,
    "a.csv": CSV,
    "a.yaml": "a: {b: [1, 2.5], c: x}\nd:\n  - e: &f 1\n  - *f\n",
    "esri.json": ESRI,
    "overpass.json": OVERPASS,
    "a.osm": OSM,
    "wkt.csv": f'WKT\n"SRID=4326;{shapely.Polygon(RING).wkt}"\n',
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
        else:
            assert land(read(path)).area > 0
