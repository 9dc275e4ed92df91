import json

import pytest
import shapely
from invented_chart import LAT, LON, write_harbour
from invented_map import AREA, BANKS, COAST, ORIGIN, SHORE, WATER, at, element, relation

from berthing.readers.obstacles.request import ObstacleFile
from berthing.readers.obstacles.whole import read_whole
from berthing.scenario.frame import Origin


def whole(tmp_path, *elements, origin=ORIGIN):
    (tmp_path / "a.json").write_text(json.dumps({"elements": elements}))
    return read_whole([ObstacleFile(file=tmp_path / "a.json")], origin)


def test_a_chart_is_read_to_its_edges_with_its_soundings_and_berths(tmp_path):
    harbour = read_whole([ObstacleFile(file=write_harbour(tmp_path))])
    assert Origin(lat=LAT, lon=LON).to_local(harbour.origin.lon, harbour.origin.lat) == pytest.approx(
        (-200, -850), abs=6
    )
    assert harbour.extent.shape.area == pytest.approx(1000 * 3100, rel=0.01)
    assert len(harbour.nautical.soundings_m) == 3
    assert [place.name for place in harbour.places] == ["North Quay", "Pier 1/1", "Pier 1/2"]


def test_a_map_has_its_sea_and_the_names_that_help_to_find_a_berth(tmp_path):
    pier = element(2, AREA, {"man_made": "pier", "name": "Long Pier"})
    shop = element(3, shapely.Point(300, 0), {"shop": "bakery", "name": "Crumbs"})
    harbour = whole(tmp_path, element(1, SHORE, COAST), pier, shop)
    assert at(harbour.survey, (60, 0), (0, 0), (-400, 0)) == "L.L"
    assert [(one.name, round(one.north_m), round(one.east_m)) for one in harbour.places] == [
        ("Long Pier", -400, 0)
    ]


@pytest.mark.parametrize("way", [1, -1])
def test_the_water_between_banks_is_the_side_without_buildings(tmp_path, way):
    banks = [(role, shapely.LineString(shapely.get_coordinates(shape)[::way])) for role, shape in BANKS]
    shed = element(1, shapely.box(70, -2000, 120, -500), {"building": "yes"})
    assert at(whole(tmp_path, relation(WATER, *banks, missing=1), shed).survey, (0, 0), (200, 0)) == ".L"
