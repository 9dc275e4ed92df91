import csv
import json
import sys
import zipfile
from pathlib import Path

import pyogrio
import pytest
import shapely
from invented_chart import HARBOUR, area, at, covering, position, write_harbour, write_port
from s57_writer import write_cell

from berthing.config.compose import compose
from berthing.config.scenarios import draft_scenario
from berthing.errors import InputError
from berthing.readers.nautical.catalogue import meaning
from berthing.readers.nautical.classes import ACRONYMS, ATTRIBUTES
from berthing.readers.nautical.files import chart_files
from berthing.scenario.clearance import name_at

BAR, WRECK, ROCK, UNKNOWN, SOUNDING = (-200, -900), (-350, 200), (-350, 0), (-350, 400), (-350, -200)


@pytest.fixture
def cell(tmp_path):
    return write_harbour(tmp_path)


@pytest.fixture
def draft(tmp_path, cell):
    def build(*overrides, **keys):
        write_port(tmp_path, passage_width_m=150, **keys)
        return draft_scenario(compose("scenario", ["port=charted", *overrides], tmp_path))

    return build


def safe(port, point):
    return port.water(shapely.Point(point).buffer(0.2)).area > 0.1


@pytest.mark.parametrize("key", [{"shapes": "water"}, {"crs": "EPSG:32610"}, {"drop": {"OBJL": 159}}])
def test_a_key_for_plain_files_is_not_ignored_on_a_chart(draft, key):
    with pytest.raises(InputError, match=f"port.{next(iter(key))} does not apply to a nautical chart"):
        draft(**key)


def test_safe_water_is_what_is_charted_deep_enough_and_clear(draft):
    port = draft().checked().port
    wet = [BAR, ROCK, (-200, -400), (-200, -600), (-200, -690), (-100, -2000), (39, 0), (-30, 404)]
    dry = [WRECK, UNKNOWN, SOUNDING, (-450, 0), (-200, 650), (100, 0), (-410, -1000), (-30, 402)]
    assert [safe(port, point) for point in wet + dry] == [True] * len(wet) + [False] * len(dry)
    assert port.depth_m == 14.5
    assert port.land.distance(shapely.Point(0, 0)) == pytest.approx(40, abs=0.05)
    assert name_at(port, WRECK) == "a wreck 'Petrel' at 6 m"


@pytest.mark.parametrize(
    ("keys", "open_water"),
    [
        ({"tide_m": 2.0}, {ROCK}),
        ({"tide_m": 2.1}, {ROCK, BAR}),
        ({"tide_m": 2.0, "keel_clearance_m": 0.943}, {ROCK, BAR}),
        ({"tide_m": 3.6}, {ROCK, BAR, SOUNDING}),
        ({"tide_m": 5.1}, {ROCK, BAR, SOUNDING, WRECK}),
        ({"tide_m": -0.5}, set()),
    ],
)
def test_the_depth_needed_is_the_draught_and_the_clearance_less_the_tide(draft, keys, open_water):
    port = draft(**keys).scenario.port
    assert {point for point in (BAR, WRECK, ROCK, UNKNOWN, SOUNDING) if safe(port, point)} == open_water


def test_what_is_left_out_is_counted_and_a_stated_depth_is_kept(draft):
    built = draft(depth_m=30)
    assert "1 objects that stop no ship left out (LIGHTS 1)" in built.notes[0]
    assert built.scenario.port.depth_m == 30


def test_updates_are_applied_and_a_gap_in_them_is_refused(draft, cell):
    write_cell(cell.with_suffix(".001"), [("WRECKS", [at(-300, -2000)], {})])
    port = draft().scenario.port
    assert not safe(port, (-300, -2000))
    assert "update 1" in port.nautical.cells[0]
    write_cell(cell.with_suffix(".003"), [("WRECKS", [at(-400, -2000)], {})])
    with pytest.raises(InputError, match=r"XX5HARBR\.002 is missing"):
        draft()


def test_a_reissued_cell_takes_the_updates_that_follow_it(draft, cell):
    write_cell(cell, HARBOUR, reissued_at=2)
    write_cell(cell.with_suffix(".001"), [("WRECKS", [at(-300, -2000)], {})])
    write_cell(cell.with_suffix(".003"), [("WRECKS", [at(-400, -2000)], {})])
    port = draft().scenario.port
    assert [safe(port, (north, -2000)) for north in (-300, -400)] == [True, False]


@pytest.mark.parametrize(("edition", "message"), [(2, "another edition"), (0, "cancelled")])
def test_an_update_for_another_edition_or_one_that_cancels_the_cell_is_refused(draft, cell, edition, message):
    write_cell(cell.with_suffix(".001"), [], edition=edition)
    with pytest.raises(InputError, match=message):
        draft()


def test_an_exchange_set_is_read_zipped_or_not_with_its_updates_in_other_folders(draft, cell):
    root = cell.parent / "ENC_ROOT"
    write_cell(root / "XX5HARBR" / "0" / cell.name, HARBOUR)
    write_cell(root / "XX5HARBR" / "1" / "XX5HARBR.001", [("WRECKS", [at(-300, -2000)], {})])
    (root / "CATALOG.031").write_text("not a cell")
    with zipfile.ZipFile(cell.with_name("set.zip"), "w") as archive:
        for file in root.rglob("*"):
            archive.write(file, file.relative_to(cell.parent))
    for obstacles in ("ENC_ROOT", "set.zip"):
        port = draft(obstacles=obstacles).checked().port
        assert safe(port, BAR)
        assert not safe(port, (-300, -2000))


@pytest.mark.parametrize("order", [1, -1])
def test_the_finer_cell_counts_where_two_overlap_and_their_seam_is_water(draft, cell, order):
    coarse = [
        covering(-2000, 2000, -5000, 2000),
        ("DEPARE", area(-2000, 2000, -5000, -1200), {"DRVAL1": 20}),
        ("LNDARE", area(-2000, 2000, -1200, 2000), {}),
        ("WRECKS", [at(-200, -2000)], {}),
        ("WRECKS", [at(-600, -3000)], {}),
    ]
    write_cell(cell.with_name("XX3COAST.000"), coarse, band=3)
    write_cell(cell.with_name("XX5OTHER.000"), [covering(50_000, 51_000, 0, 1000)])
    cells = ["XX5HARBR.000", "XX3COAST.000", "XX5OTHER.000"][::order]
    built = draft(obstacles=cells, entrance=position(-190, -3200, 90))
    port = built.checked().port
    assert [safe(port, point) for point in (BAR, (-200, -2000), (-600, -3000))] == [True, True, False]
    assert not port.land.intersects(shapely.LineString([(-300, -2300), (-300, -2500)]))
    assert len(port.nautical.cells) == 2
    assert any("under better ones, left out (1)" in note for note in built.notes)


def convert(cell, ending, only=None, **options):
    """The cell's layers as ogr2ogr would write them, in one GeoPackage or in a file each."""
    folder = cell.with_name("converted")
    folder.mkdir()
    for layer in only or [name for name, _ in pyogrio.list_layers(cell)[1:]]:
        meta, _, shapes, columns = pyogrio.raw.read(cell, layer=layer, **options)
        kept = [i for i, kind in enumerate(meta["dtypes"]) if not kind.startswith("list")]
        first = shapely.from_wkb(shapes[0])
        pyogrio.raw.write(
            folder / f"{'cell' if ending == '.gpkg' else layer}{ending}",
            shapes,
            [columns[i] for i in kept],
            meta["fields"][kept],
            layer=layer,
            crs=meta["crs"],
            geometry_type=first.geom_type + " Z" * first.has_z,
        )
    return folder


@pytest.mark.parametrize("ending", [".gpkg", ".shp", ".geojson"])
def test_converted_layers_give_the_same_water_as_the_cell(draft, cell, ending):
    files = [f"converted/{file.name}" for file in convert(cell, ending).glob(f"*{ending}")]
    original, converted = (draft(**keys).checked().port for keys in ({}, {"obstacles": files}))
    assert (original.land ^ converted.land).area < 10
    assert not safe(converted, SOUNDING)
    assert converted.nautical.berths == original.nautical.berths


def test_layers_merged_into_one_file_are_told_apart_by_their_class_codes(draft, cell):
    features = [
        feature
        for file in convert(cell, ".geojson").iterdir()
        for feature in json.loads(file.read_text())["features"]
    ]
    cell.with_name("all.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert (draft().scenario.port.land ^ draft(obstacles="all.geojson").scenario.port.land).area < 10


def test_converted_layers_that_lack_the_dangers_say_so(draft, cell):
    convert(cell, ".gpkg", only=["DEPARE", "DRGARE", "LNDARE"])
    assert "has no SLCONS, SOUNDG, OBSTRN, WRECKS" in draft(obstacles="converted/cell.gpkg").warnings[0]


def test_soundings_without_depths_are_refused(draft, cell):
    convert(cell, ".gpkg", force_2d=True)
    with pytest.raises(InputError, match="lost their depths"):
        draft(obstacles="converted/cell.gpkg")


def test_a_file_of_the_users_own_adds_obstacles_to_a_chart(draft, cell):
    barge = shapely.Polygon([point[::-1] for point in area(-300, -280, 100, 160)])
    feature = {"type": "Feature", "properties": {"name": "barge"}, "geometry": barge.__geo_interface__}
    cell.with_name("barge.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [feature]})
    )
    port = draft(obstacles=[cell.name, "barge.geojson"]).checked().port
    assert name_at(port, (-290, 130)) == "barge"
    assert not safe(port, WRECK)
    cell.with_name("barge.geojson").rename(convert(cell, ".geojson") / "barge.geojson")
    assert "not avoided (barge 1)" in draft(obstacles="converted").warnings[0]


def test_a_named_berth_is_stood_off_its_quay_bow_in(draft):
    port = draft(berth="north quay").checked().port
    lon, lat = port.origin.to_lonlat(port.berth.point)
    assert (lat, lon) == pytest.approx(at(0.6, 0), abs=5e-5)
    assert port.berth.heading_deg == pytest.approx(90, abs=0.05)
    assert draft(berth="{name: Pier 1/1, heading_deg: 270}").checked().port.berth.heading_deg == 270
    assert [berth.name for berth in port.nautical.berths] == ["North Quay", "Pier 1/1", "Pier 1/2"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"berth": "Pier 1"}, "2 berths are named 'Pier 1'; choose from Pier 1/1 .*, Pier 1/2"),
        ({"berth": "Nort Quay"}, "did you mean 'North Quay'"),
        ({"berth": None}, "name one of: North Quay, Pier 1/1"),
        ({"berth": "{name: North Quay, heading_deg: 0}"}, "no straight quay"),
        ({"entrance": position(0, -3000, 90)}, "entrance .* outside the charts' coverage"),
        ({"tide_m": "high"}, "port.tide_m should be a number"),
        ({"obstacles": "XX5ABSNT.000"}, "does not exist"),
        ({"obstacles": []}, "tide_m counts from a nautical chart's datum"),
    ],
)
def test_bad_keys_are_refused_with_the_mend(draft, keys, message):
    with pytest.raises(InputError, match=message):
        draft(**keys)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:-30], "cut short"),
        (lambda data: data[: data.rindex(b" D     ") - 5], "cut short"),
        (lambda data: data[::-1], "encrypted"),
    ],
)
def test_a_damaged_cell_is_refused(draft, cell, spoil, message):
    cell.write_bytes(spoil(cell.read_bytes()))
    with pytest.raises(InputError, match=message):
        draft()


def test_a_missing_extra_gets_the_install_line(draft, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match="pip install"):
        draft()


@pytest.mark.parametrize(("table", "ours"), [("objectclasses", ACRONYMS), ("attributes", ATTRIBUTES)])
def test_codes_are_those_of_gdals_catalogue(table, ours):
    lines = Path(pyogrio.get_gdal_data_path(), f"s57{table}.csv").read_text("latin1").splitlines()
    listed = {int(row["Code"]): row["Acronym"].upper() for row in csv.DictReader(lines)}
    # Every class but the military ones is sorted, and of the attributes only some are read.
    expected = [code for code in listed if 0 < code < 20_000] if ours is ACRONYMS else ours
    assert {code: ours.get(code) for code in expected} == {code: listed[code] for code in expected}


@pytest.mark.parametrize(
    ("acronym", "attributes", "clearance"),
    [
        ("BRIDGE", {"CATBRG": ["4"], "VERCCL": 19.5, "VERCOP": 42.3}, 42.3),
        ("BRIDGE", {"CATBRG": "(1:5)", "VERCCL": 6.4}, None),
        ("BRIDGE", {"CATBRG": "(2:1,9)", "VERCLR": 8.8}, 8.8),
        ("CBLOHD", {"VERCLR": 50.0, "VERCSA": 45.0}, 45.0),
    ],
)
def test_an_opening_bridge_counts_as_open_and_a_cable_at_its_safe_clearance(acronym, attributes, clearance):
    assert meaning(acronym, attributes).clearance_m == clearance


@pytest.mark.parametrize(
    ("member", "charted"), [("XX5HARBR.000", True), ("DEPARE.shp", True), ("quays.shp", False)]
)
def test_a_zip_is_a_chart_only_if_it_holds_depths(tmp_path, member, charted):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(member, "")
    assert bool(chart_files([tmp_path / "a.zip"])) == charted


def test_a_restricted_area_counts_only_if_it_keeps_ships_out():
    assert "entry is prohibited" in meaning("RESARE", {"RESTRN": "1,7"}).name
    assert meaning("RESARE", {"RESTRN": "1"}) is None
