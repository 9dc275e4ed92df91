"""What a shape means: shores, water and OpenStreetMap's tags."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from invented_map import COAST, ORIGIN, SHORE, SITE, at, read_json

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles
from berthing.readers.obstacles.shore import Shore, from_water

ISLAND = shapely.box(-700, 200, -500, 600)


def read(tmp_path, features, site=SITE, **options):
    listed = [
        {
            "type": "Feature",
            "properties": tags,
            "geometry": shapely.transform(shape, ORIGIN.to_lonlat).__geo_interface__,
        }
        for shape, tags in features
    ]
    return read_json(tmp_path, {"type": "FeatureCollection", "features": listed}, site, **options)


def test_land_is_on_the_left_of_a_coastline_and_unknown_past_its_ends(tmp_path):
    survey = read(tmp_path, [(SHORE, COAST)])
    assert at(survey, (51, 0), (49, 0), (2000, 2500), (-2000, 2500), (-100, 3100), (100, -3100)) == "L.L.??"
    assert not survey.warnings
    assert at(read(tmp_path, [(SHORE.reverse(), COAST)]), (51, 0), (49, 0)) == ".L"


@pytest.mark.parametrize("tagged", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_pieces_in_any_order_give_the_land_that_they_were_cut_from(tmp_path, seed, tagged):
    rng = np.random.default_rng(seed)
    east = np.linspace(-4000, 4000, 81)
    coast = np.column_stack([50 + np.abs(rng.normal(0, 120, 81).cumsum()) + rng.uniform(0, 200, 81), east])
    truth = shapely.Polygon([*coast, (9000, 4000), (9000, -4000)]) | ISLAND
    # Seen with north up, this runs anticlockwise.
    ring = shapely.get_coordinates(shapely.orient_polygons(ISLAND, exterior_cw=True))
    cuts = [0, *sorted(rng.choice(np.arange(1, 80), 6, replace=False)), 80]
    pieces = [*(coast[a : b + 1].copy() for a, b in pairwise(cuts)), ring[:3], ring[2:]]
    for piece in pieces[1:-2] if seed % 2 else ():
        piece[0] += rng.uniform(-3, 3, 2)
    pieces.append(pieces[0])
    lines = [
        shapely.LineString(pieces[i][:: 1 if tagged else rng.choice([1, -1])])
        for i in rng.permutation(len(pieces))
    ]
    survey = read(
        tmp_path, [(line, COAST if tagged else {}) for line in lines], shapes="land" if tagged else "shore"
    )
    land, window = (
        shapely.union_all([one.shape for one in survey.obstacles]),
        shapely.box(-1500, -2000, 1500, 2000),
    )
    assert ((land ^ truth) & window).buffer(-4).is_empty


@pytest.mark.parametrize(("tag", "shapes"), [("coastline", "land"), ("", "shore")])
def test_a_shore_from_a_table_of_corners(tmp_path, tag, shapes):
    rows = "".join(
        f"{tag},{north},{east}\n" for north, east in ((900, -3000), (50, -100), (50, 100), (900, 3000))
    )
    (tmp_path / "a.csv").write_text(f"natural,north_m,east_m\n{rows}")
    survey = read_obstacles(tmp_path / "a.csv", None, SITE, shapes=shapes, line_width_m=4, point_width_m=4)
    assert at(survey, (0, 0), (60, 0), (1500, 0)) == ".LL"


def test_a_shore_that_curls_back_at_its_end(tmp_path):
    hooked = shapely.LineString([(600, -1500), (600, -2500), (50, -2500), (50, 3000)])
    assert (
        at(read(tmp_path, [(hooked, COAST)]), (300, -1000), (900, -1000), (-300, -1000), (900, -2000))
        == "LL.?"
    )


def test_a_pier_on_an_untagged_shore_is_a_wall(tmp_path):
    survey = read(tmp_path, [(SHORE, {}), (shapely.LineString([(55, 400), (-300, 400)]), {})], shapes="shore")
    assert at(survey, (100, 0), (-200, 400), (-200, 410), (-400, 400), (100, 800)) == "LL..L"


def test_a_piece_that_runs_the_wrong_way_is_refused(tmp_path):
    pieces = [[(50, -3000), (50, 500)], [(50, 3000), (50, 500)]]
    with pytest.raises(InputError, match=r"contradicts itself near lat 51\.000"):
        read(tmp_path, [(shapely.LineString(piece), COAST) for piece in pieces])


def test_an_entrance_past_a_loose_end_is_warned_of(tmp_path):
    survey = read(tmp_path, [(shapely.LineString([(50, -400), (50, 3000)]), COAST)])
    assert at(survey, SITE.entrance, (100, -300), (100, -600)) == ".L?"
    assert "short of the entrance" in survey.warnings[0]


def test_a_long_bare_line_across_the_way_is_warned_of(tmp_path):
    line = shapely.LineString([(-50, -500), (-50, 500)])
    assert "port.shapes=shore" in read(tmp_path, [(line, {})]).warnings[0]
    assert not read(tmp_path, [(line, {"width_m": 8})]).warnings


def test_polygons_of_water_in_tiles_with_an_island(tmp_path):
    tiles = [
        shapely.box(-2000, -2000, 50, -333),
        shapely.box(-2000, -333, -777, 900),
        shapely.box(-777, -333, 50, 900),
    ]
    survey = read(tmp_path, [(shape, {}) for shape in (*tiles, ISLAND)], shapes="water")
    assert at(survey, (60, 0), (-600, 400), (-3000, 0), (0, 0)) == "LLL."
    assert not any(one.shape.intersects(SITE.track) for one in survey.obstacles)


def test_polygons_tagged_as_water_are_asked_about(tmp_path):
    features = [
        (shapely.box(-2000, -2000, 50, 900), {"natural": "water"}),
        (shapely.box(-200, 300, 90, 320), {}),
    ]
    assert "port.shapes=water" in read(tmp_path, features).fault
    assert at(read(tmp_path, features, shapes="water"), (0, 0), (-100, 310), (60, 0)) == ".LL"


OSM = [
    (SHORE, COAST | {"boundary": "administrative"}, None),
    (shapely.LineString([(50, -900), (50, -100)]), {"man_made": "quay"}, None),
    (shapely.box(-200, 100, 50, 140), {"man_made": "pier", "highway": "footway"}, "L"),
    (shapely.LineString([(-400, 700), (-400, 900)]), {"man_made": "breakwater"}, "L"),
    (shapely.LineString(ISLAND.exterior.coords), {"man_made": "breakwater"}, "L"),
    (shapely.Point(-300, -900), {"seamark:type": "buoy_lateral"}, "L"),
    (shapely.Point(-300, -950), {"man_made": "something new"}, "L"),
    (shapely.LineString([(0, -500), (-900, -500)]), {"route": "ferry"}, "."),
    (shapely.LineString([(0, -550), (-900, -550)]), {"boundary": "administrative"}, "."),
    (shapely.LineString([(0, -650), (-900, -650)]), {"power": "cable", "location": "underwater"}, "."),
    (shapely.LineString([(0, -750), (-900, -750)]), {"highway": "primary", "bridge": "yes"}, "."),
    (shapely.box(-900, -1200, 300, 50), {"landuse": "industrial"}, "."),
    (shapely.box(-900, -1400, -800, -1300), {"seamark:type": "anchorage"}, "."),
    (shapely.Point(-100, -100), {"place": "locality", "name": "Roads"}, "."),
]


def overpass(kind):
    """OSM as `out geom` gives it, or as `out body; >; out skel` does."""
    elements = []
    for number, (shape, tags, _) in enumerate(OSM):
        spots = [{"lon": lon, "lat": lat} for lon, lat in ORIGIN.to_lonlat(shapely.get_coordinates(shape))]
        if len(spots) == 1:
            elements.append({"type": "node", "id": number, "tags": tags} | spots[0])
        elif kind == "geom":
            elements.append({"type": "way", "id": number, "tags": tags, "geometry": spots})
        else:
            ids = [100 * number + 100 + i for i in range(len(spots))]
            elements.append({"type": "way", "id": number, "tags": tags, "nodes": ids})
            elements += [{"type": "node", "id": i} | spot for i, spot in zip(ids, spots, strict=True)]
    return {"elements": elements}


@pytest.mark.parametrize("kind", ["flat", "nested", "packed", "geom", "body"])
def test_openstreetmap_as_people_get_it(tmp_path, kind):
    written = {
        "flat": lambda tags: tags | {"@id": "way/1"},
        "nested": lambda tags: {"type": "way", "id": 1, "tags": tags},
        "packed": lambda tags: {
            "osm_id": "1",
            "other_tags": ",".join(f'"{k}"=>"{v}"' for k, v in tags.items()),
        },
    }
    if kind in written:
        survey = read(tmp_path, [(shape, written[kind](tags)) for shape, tags, _ in OSM])
    else:
        survey = read_json(tmp_path, overpass(kind))
    spots, expected = zip(*((shape.centroid.coords[0], one) for shape, _, one in OSM if one), strict=True)
    assert at(survey, *spots, (51, -300), (49, -300)) == "".join(expected) + "L."
    assert [notice.kind for notice in survey.notices] == ["overhead", "notice"]


def test_a_multipolygon_is_assembled_from_its_ways(tmp_path):
    def member(points):
        return {
            "type": "way",
            "ref": 0,
            "geometry": [{"lon": x, "lat": y} for x, y in ORIGIN.to_lonlat(points)],
        }

    ring = shapely.get_coordinates(ISLAND)
    members = [member(ring[2:]), member(ring[2::-1]), member(shapely.get_coordinates(ISLAND.buffer(-50)))]
    relation = {
        "type": "relation",
        "id": 1,
        "members": members,
        "tags": {"type": "multipolygon", "man_made": "pier"},
    }
    survey = read_json(tmp_path, {"elements": [relation]})
    assert at(survey, (-680, 400), (-600, 400)) == "L."
    assert "no natural=coastline" in survey.warnings[0]
    del members[0]
    assert "only part of pier relation/1" in read_json(tmp_path, {"elements": [relation]}).warnings[0]


def test_features_are_kept_or_dropped_by_property(tmp_path):
    features = [(ISLAND, {"Kind": "Shoal", "depth": 1.0}), (shapely.Point(-99, 0), {"kind": "label"})]
    features.append((shapely.LineString([(0, -500), (-900, -500)]), {"route": "ferry"}))
    spots = (-600, 400), (-99, 0), (-450, -500)
    assert at(read(tmp_path, features), *spots) == "LL."
    assert at(read(tmp_path, features, drop={"kind": "LABEL"}), *spots) == "L.."
    assert at(read(tmp_path, features, drop={"depth": [1, 4]}), *spots) == ".L."
    assert at(read(tmp_path, features, keep={"kind": "shoal", "route": "*"}), *spots) == "L.L"
    with pytest.raises(InputError, match="did you mean 'kind'"):
        read(tmp_path, features, keep={"knd": "shoal"})


def test_water_is_cut_out_of_a_shore_and_of_what_is_unknown():
    shore = Shore(
        land=shapely.box(0, 0, 10, 10), water=shapely.box(-10, 0, 0, 10), unknown=shapely.box(0, 10, 10, 20)
    )
    cut = from_water([shapely.box(0, 6, 5, 12)], SITE, shore)
    assert (cut.land.area, cut.unknown.area, cut.water.area) == (80, 90, 130)
