"""What OpenStreetMap shows in the water, and what of it the query fetches."""

import re

import osmium
import pytest
import shapely
from invented_map import AREA, BANKS, COAST, ORIGIN, SHORE, SITE, WATER, at, element, read_json, relation

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles
from berthing.readers.obstacles.request import Site
from berthing.readers.shapes.tags import length_m
from berthing.readers.shapes.vocabulary import overpass_query

MIDDLE = (-400, 0)
POINT, LINE = shapely.Point(MIDDLE), shapely.LineString([(90, 0), (-800, 0)])
BASIN = shapely.box(-2000, -2000, 50, 900)
OBSTACLES = [
    (AREA, "waterway=dock dock=floating"),
    (AREA, "natural=water dock=drydock"),
    (AREA, "landuse=construction construction:man_made=breakwater"),
    (AREA, "landuse=aquaculture"),
    (AREA, "building=ship"),
    (AREA, "abandoned:building=yes"),
    (AREA, "amenity=ferry_terminal floating=yes"),
    (AREA, "natural=reef boundary=protected_area"),
    (AREA, "natural=wood"),
    (AREA, "place=islet"),
    (AREA, "man_made=artificial_reef location=underwater"),
    (LINE, "disused:man_made=pier highway=footway"),
    (LINE, "highway=footway bridge=yes bridge:structure=floating"),
    (LINE, "bridge=yes seamark:type=bridge seamark:bridge:clearance_height=12"),
    (LINE, "barrier=net boundary=administrative"),
    (LINE, "waterway=lock_gate"),
    (LINE, "seamark:type=something_new"),
    (POINT, "power=tower"),
    (POINT, "man_made=crane"),
]
NOTICES = [
    (AREA, "seamark:type=restricted_area"),
    (AREA, "seamark:type=restricted_area seamark:restricted_area:restriction=no_anchoring;no_entry"),
    (AREA, "seamark:type=military_area"),
    (AREA, "leisure=marina"),
    (AREA, "leisure=swimming_area"),
    (AREA, "landuse=industrial"),
    (AREA, "amenity=ferry_terminal"),
    (LINE, "boundary=hazard"),
    (LINE, "highway=service"),
    (LINE, "proposed:man_made=pier"),
    (LINE, "route=ferry ferry:cable=yes"),
    (LINE, "power=line"),
    (LINE, "aerialway=cable_car"),
    (LINE, "bridge=yes seamark:bridge:clearance_height=45"),
    (LINE, "bridge=movable seamark:bridge:clearance_height_closed=4"),
    (POINT, "amenity=restaurant"),
]
HARMLESS = [
    (AREA, "seamark:type=anchorage"),
    (AREA, "seamark:type=restricted_area seamark:restricted_area:restriction=no_anchoring"),
    (AREA, "natural=bay"),
    (AREA, "landuse=port"),
    (AREA, "building=train_station location=underground"),
    (LINE, "route=ferry"),
    (LINE, "boundary=educational"),
    (LINE, "railway=subway tunnel=yes"),
    (LINE, "man_made=pipeline location=underwater"),
    (POINT, "amenity=ferry_terminal"),
    (POINT, "source=survey"),
]


def tags_of(text):
    return dict(pair.split("=") for pair in text.split())


def read(tmp_path, *listed, site=SITE, **options):
    elements = [one if isinstance(one, dict) else element(i, *one) for i, one in enumerate(listed)]
    return read_json(tmp_path, {"elements": elements}, site, **options)


@pytest.mark.parametrize(("shape", "tags"), OBSTACLES + NOTICES + HARMLESS)
def test_what_is_in_the_water_is_an_obstacle_or_a_notice_unless_it_is_harmless(tmp_path, shape, tags):
    site = Site((0, -300), SITE.entrance, air_draft_m=30)
    survey = read(tmp_path, (SHORE, COAST), (shape, tags_of(tags)), site=site)
    noticed = [notice.shape.dwithin(POINT, 0.2) for notice in survey.notices]
    assert at(survey, MIDDLE) == ("L" if (shape, tags) in OBSTACLES else ".")
    assert noticed == [True] * ((shape, tags) in NOTICES)
    assert (survey.fault, survey.warnings) == (None, ())


def fetched(tags):
    """Whether the query's filters, as Overpass reads them, let these tags through."""
    query = overpass_query()
    plain = re.findall(r'nwr\["([^"]+)"\](?:\["\1"(!?)~"([^"]+)"\])?;', query)
    (keys,) = re.findall(r'nwr\[~"([^"]+)"~"\."\];', query)
    assert len(plain) + 1 == query.count("nwr")
    assert "(?" not in query
    return any(re.search(keys, key) for key in tags) or any(
        key in tags and bool(re.search(values, tags[key])) != bool(negated) for key, negated, values in plain
    )


def test_the_query_fetches_all_that_counts_and_no_sea_or_border():
    counted = [tags for _, tags in OBSTACLES + NOTICES] + ["natural=coastline", "natural=water"]
    assert [tags for tags in counted if not fetched(tags_of(tags))] == []
    assert not any(fetched(tags_of(tags)) for tags in ("place=sea", "boundary=maritime", "route=ferry"))
    assert "[bbox:34.65,135.17,34.71,135.25]" in overpass_query((34.65, 135.17, 34.71, 135.25))
    with pytest.raises(InputError, match="south, west, north, east"):
        overpass_query((135.17, 34.65, 135.25, 34.71))


def test_what_is_on_land_or_on_a_bridge_leaves_the_water_alone(tmp_path):
    fence = shapely.LineString([(900, -300), (50, -300), (50, -200), (40, -200)])
    survey = read(
        tmp_path,
        (SHORE, COAST),
        (shapely.box(60, 0, 90, 30), {"building": "yes"}),
        (shapely.box(50, 0, 900, 300), {"landuse": "industrial"}),
        (fence, {"barrier": "fence"}),
        (LINE, {"bridge": "yes"}),
        (shapely.Point(-400, 5), {"barrier": "toll_booth"}),
        (shapely.Point(-500, 5), {"bridge:support": "pier"}),
    )
    assert at(survey, (49, -250), (45, -200), (-400, 5), (-500, 5)) == ".L.L"
    assert [notice.kind for notice in survey.notices] == ["overhead"]
    assert not any(one.name.endswith("way/1") for one in survey.obstacles)
    assert survey.warnings == ()


@pytest.mark.parametrize(
    ("text", "metres"),
    [("100 ft", 30.48), ("30,5", 30.5), ("30.5 m", 30.5), ("12'6\"", 3.81), ("1,200", None), ("2-3", None)],
)
def test_a_width_is_read_or_named(tmp_path, text, metres):
    assert length_m(text) == pytest.approx(metres)
    survey = read(tmp_path, (SHORE, COAST), (LINE, {"man_made": "breakwater", "width": text}))
    half = (metres or 4) / 2
    assert at(survey, (-400, half - 0.1), (-400, half + 0.5)) == "L."
    assert [f"'{text}' of breakwater" in warning for warning in survey.warnings] == [True] * (not metres)


@pytest.mark.parametrize("second", [shapely.box(-500, 50, -300, 150), shapely.box(-450, 20, -350, 150)])
@pytest.mark.parametrize("role", ["inner", ""])
def test_inner_rings_that_touch_or_overlap_are_land(tmp_path, second, role):
    pool = shapely.box(-490, -40, -470, -20)
    rings = ("outer", BASIN), (role, AREA), (role, second), ("outer", pool)
    survey = read(tmp_path, relation(WATER, *rings), shapes="water")
    assert at(survey, MIDDLE, (-400, 40), (-400, 100), (-400, 200), (-480, -30)) == "LLL.."


POND = shapely.box(200, 0, 230, 30), WATER | {"name": "Pond"}


@pytest.mark.parametrize("shapes", ["land", "water", "shore"])
def test_the_ways_of_water_that_is_partly_in_the_file_are_a_shore(tmp_path, shapes):
    survey = read(tmp_path, relation(WATER | {"name": "Reach"}, *BANKS, missing=2), POND, shapes=shapes)
    assert at(survey, (0, 0), (60, 0), (-200, 350), MIDDLE, (-2100, 0), (-100, 3100)) == ".LLLL?"
    assert survey.fault is None
    assert "only part of Reach" in survey.warnings[0]


def test_part_of_a_lake_ashore_neither_floods_the_land_nor_cuts_the_sea(tmp_path):
    lake = relation(WATER, ("outer", shapely.LineString([(500, -200), (500, 200)])), missing=1)
    assert at(read(tmp_path, (SHORE, COAST), lake), (100, 0), (-100, 900)) == "L."
    ashore = Site((100, 0), SITE.entrance)
    assert at(read(tmp_path, (SHORE, COAST), lake, site=ashore), (100, 0)) == "L"
    on_the_lake = Site((520, 0), SITE.entrance)
    assert (
        "holds only part of water relation/9" in read(tmp_path, (SHORE, COAST), lake, site=on_the_lake).fault
    )


def test_a_berth_behind_a_bank_is_on_land(tmp_path):
    survey = read(tmp_path, relation(WATER, *BANKS, missing=2), site=Site((80, 0), SITE.entrance))
    assert (at(survey, (80, 0), (0, 0)), survey.fault) == ("L.", None)


def test_the_side_of_a_bank_with_the_town_on_it_is_not_water(tmp_path):
    town = [(shapely.box(900, east, 920, east + 20), {"building": "yes"}) for east in range(0, 600, 50)]
    survey = read(tmp_path, relation(WATER, *BANKS, missing=2), *town, site=Site((100, 0), (400, -900)))
    assert "neither the berth nor the entrance is in its water" in survey.fault


@pytest.mark.parametrize("shapes", ["land", "water"])
def test_a_pond_is_not_offered_as_the_harbour(tmp_path, shapes):
    fault = read(tmp_path, POND, (AREA, {"building": "yes"}), shapes=shapes).fault
    assert "has no coastline" in fault
    assert "'Pond' is 200 m off" in fault
    assert "shapes" not in fault


def test_land_use_over_the_whole_manoeuvre_is_put_down_to_the_missing_coastline(tmp_path):
    assert "no natural=coastline" in read(tmp_path, (BASIN, {"landuse": "industrial"})).fault


def test_what_port_keep_leaves_out_is_noticed_and_what_port_drop_names_is_not(tmp_path):
    listed = (SHORE, COAST), (AREA, {"man_made": "breakwater"})
    (notice,) = read(tmp_path, *listed, keep=COAST).notices
    assert notice.name == "breakwater way/1 (not named by port.keep)"
    assert read(tmp_path, *listed, drop={"man_made": "breakwater"}).notices == ()


def test_a_pbf_is_read_with_its_box(tmp_path):
    (west, south), (east, north) = ORIGIN.to_lonlat([(-1500, -2000), (500, 2000)])
    header = osmium.io.Header()
    header.add_box(osmium.osm.Box(west, south, east, north))
    file, corners = tmp_path / "a.osm.pbf", shapely.get_coordinates([SHORE, AREA])
    with osmium.SimpleWriter(file, header=header) as writer:
        for i, spot in enumerate(ORIGIN.to_lonlat(corners).tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=i, location=tuple(spot)))
        writer.add_way(osmium.osm.mutable.Way(id=1, nodes=[1, 2], tags=COAST))
        writer.add_way(osmium.osm.mutable.Way(id=2, nodes=[3, 4, 5, 6, 3]))
        tags = {"type": "multipolygon", "man_made": "pier"}
        writer.add_relation(osmium.osm.mutable.Relation(id=1, members=[("w", 2, "outer")], tags=tags))
    survey = read_obstacles(file, ORIGIN, SITE, line_width_m=4, point_width_m=4)
    assert at(survey, (60, 0), (40, 0), MIDDLE) == "L.L"
    assert survey.chart.north_m == pytest.approx((-1500, 500), abs=2)
    file.write_bytes(file.read_bytes()[:-20])
    with pytest.raises(InputError, match="not a whole OpenStreetMap PBF"):
        read_obstacles(file, ORIGIN, SITE, line_width_m=4, point_width_m=4)
