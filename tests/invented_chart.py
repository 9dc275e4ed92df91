"""An invented harbour in mid-ocean as an S-57 cell. It needs only the standard library.

`python tests/invented_chart.py FOLDER` writes the cell and a port, for `--config-dir FOLDER port=charted`.

From the west a ship crosses deep water, a bar of 9 m and a basin dredged to 12 m, passing under a bridge. The
quay runs along the north side, 40 m from the berth.
"""

import sys
from pathlib import Path

from s57_writer import write_cell

LAT, LON = 45.0, -30.0
METRES_PER_DEGREE = 111_131.8, 78_846.8


def at(north, east, *depth):
    return LAT + north / METRES_PER_DEGREE[0], LON + east / METRES_PER_DEGREE[1], *depth


def area(south, north, west, east):
    return [at(south, west), at(north, west), at(north, east), at(south, east), at(south, west)]


def covering(*bounds):
    return "M_COVR", area(*bounds), {"CATCOV": 1}


def position(north, east, heading_deg):
    lat, lon = at(north, east)
    return f"{{lat: {lat:.8f}, lon: {lon:.8f}, heading_deg: {heading_deg}}}"


HARBOUR = [
    covering(-700, 300, -2400, 700),
    ("LNDARE", area(40, 300, -1000, 700), {}),
    ("LNDARE", area(-700, -500, -1000, 700), {}),
    ("DEPARE", area(-700, 300, -2400, -1000), {"DRVAL1": 20, "DRVAL2": 50}),
    ("DEPARE", area(-420, 40, -1000, -800), {"DRVAL1": 9, "DRVAL2": 20}),
    ("DRGARE", area(-420, 40, -800, 600), {"DRVAL1": 12}),
    ("DEPARE", area(-500, -420, -1000, 600), {"DRVAL1": 2, "DRVAL2": 5}),
    ("UNSARE", area(-500, 40, 600, 700), {}),
    ("SLCONS", [at(40, -1000), at(40, 700)], {}),
    ("SLCONS", [at(40, 400), at(-60, 400)], {}),
    ("WRECKS", [at(-350, 200)], {"VALSOU": 6, "OBJNAM": "Petrel"}),
    ("UWTROC", [at(-350, 0)], {"VALSOU": 11.5}),
    ("OBSTRN", [at(-350, 400)], {"VALSOU": ""}),
    ("SOUNDG", [at(-350, -200, 7.5), at(-200, -400, 12.4), at(-100, -1500, 31)], {}),
    ("BOYLAT", [at(-410, -1000)], {}),
    ("LIGHTS", [at(-200, -600)], {}),
    ("BRIDGE", area(-520, 60, -700, -680), {"CATBRG": 1, "VERCLR": 30}),
    ("BERTHS", [at(60, 0)], {"OBJNAM": "North Quay"}),
    ("BERTHS", [at(60, -400)], {"OBJNAM": "Pier 1"}),
    ("BERTHS", [at(-520, 0)], {"OBJNAM": "Pier 1"}),
]


def write_port(folder, obstacles="XX5HARBR.000", **keys):
    keys = {"berth": position(0, 0, 90), "entrance": position(-190, -1500, 90), "tide_m": 2.5} | keys
    lines = [
        f"{key}: {value}\n" for key, value in {"obstacles": obstacles, **keys}.items() if value is not None
    ]
    (folder / "port").mkdir(parents=True, exist_ok=True)
    (folder / "port" / "charted.yaml").write_text("name: Charted harbour\n" + "".join(lines))


def write_harbour(folder, objects=HARBOUR):
    write_port(folder)
    return write_cell(folder / "port" / "XX5HARBR.000", objects)


if __name__ == "__main__":
    write_harbour(Path(sys.argv[1]))
