"""An invented shore as OpenStreetMap would hold it, and a way to look at what is read."""

import json

import shapely

from berthing.readers.obstacles.reading import read_obstacles
from berthing.readers.obstacles.request import Site
from berthing.readers.obstacles.survey import UNKNOWN
from berthing.scenario.frame import Origin

ORIGIN = Origin(lat=51.0, lon=1.5)
SITE = Site(berth=(0, 0), entrance=(-1200, -600))
COAST = {"natural": "coastline"}
# Eastward, so that its left is north.
SHORE = shapely.LineString([(50, -3000), (50, 3000)])
AREA = shapely.box(-500, -50, -300, 50)
WATER = {"natural": "water"}
BANKS = [
    ("outer", shapely.LineString([(50, -3000), (50, 300), (-300, 300), (-300, 400), (50, 400), (50, 3000)])),
    ("outer", shapely.LineString([(-2000, -3000), (-2000, 3000)])),
    ("inner", AREA),
]


def element(number, shape, tags):
    spots = [{"lon": lon, "lat": lat} for lon, lat in ORIGIN.to_lonlat(shapely.get_coordinates(shape))]
    place = {"type": "way", "geometry": spots} if spots[1:] else {"type": "node"} | spots[0]
    return {"id": number, "tags": tags} | place


def relation(tags, *members, missing=0):
    ways = [element(0, shape, {}) | {"ref": i, "role": role} for i, (role, shape) in enumerate(members)]
    ways += [{"type": "way", "ref": 900 + i, "role": "outer"} for i in range(missing)]
    return {"type": "relation", "id": 9, "members": ways, "tags": {"type": "multipolygon"} | tags}


def read_json(tmp_path, document, site=SITE, **options):
    (tmp_path / "a.json").write_text(json.dumps(document))
    return read_obstacles(tmp_path / "a.json", ORIGIN, site, line_width_m=4, point_width_m=4, **options)


def at(survey, *points):
    """For each point: L for land, ? for unknown, and . for water."""
    found = [
        [one.name for one in survey.obstacles if one.shape.intersects(shapely.Point(point))]
        for point in points
    ]
    return "".join("?" if UNKNOWN in names else "L" if names else "." for names in found)
