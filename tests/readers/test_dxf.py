from itertools import pairwise

import ezdxf
import pyproj
import pytest
from invented_map import ORIGIN, SITE, at

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles

METRES, MILLIMETRES, FEET = 6, 4, 2
QUAY = [(-900, 50), (900, 50), (900, 400), (-900, 400)]


def drawing(units=METRES, scale=1.0, offset=(0, 0)):
    document = ezdxf.new(units=units)
    corners = [(scale * (x + offset[0]), scale * (y + offset[1])) for x, y in QUAY]
    document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "QUAY"})
    return document


def read(tmp_path, document, **options):
    document.saveas(tmp_path / "a.dxf")
    return read_obstacles(tmp_path / "a.dxf", ORIGIN, SITE, line_width_m=4, point_width_m=4, **options)


def test_outlines_blocks_curves_and_hatches_are_obstacles_and_texts_are_not(tmp_path):
    document = drawing()
    space = document.modelspace()
    for ends in pairwise([(200, -100), (300, -100), (300, -200), (200, -200), (200, -100)]):
        space.add_line(*ends)
    document.blocks.new("DOLPHIN").add_circle((0, 0), 5)
    space.add_blockref("DOLPHIN", (400, -100), {"xscale": 2, "yscale": 2, "layer": "PILES"}).grid(
        (1, 2), (0, 50)
    )
    space.add_lwpolyline([(600, 0), (600, -300)], dxfattribs={"const_width": 30})
    # A bulge of 1 is a half circle, here to the south.
    space.add_lwpolyline([(700, -500, 1), (900, -500, 0)], "xyb", close=True)
    space.add_hatch().paths.add_polyline_path([(0, -600), (99, -600), (99, -700), (0, -700)])
    space.add_text("Berth 1").set_placement((0, 0))
    document.paperspace().add_circle((0, 0), 50)
    survey = read(tmp_path, document)
    assert (
        at(survey, (200, 0), (-150, 250), (-109, 400), (-100, 450), (-100, 614), (-599, 800), (-650, 50))
        == "L" * 7
    )
    assert at(survey, (0, 0), (-111, 400), (-100, 617), (-601, 800)) == "." * 4
    assert survey.warnings == ()
    assert at(read(tmp_path, document, layer="piles"), (200, 0), (-100, 400)) == ".L"


@pytest.mark.parametrize("layer", ["BASIN", "PIERS"])
def test_a_pier_drawn_on_water_is_not_water(tmp_path, layer):
    document = ezdxf.new(units=METRES)
    space = document.modelspace()
    basin = [(-2000, 50), (900, 50), (900, -2000), (-2000, -2000)]
    space.add_lwpolyline(basin, close=True, dxfattribs={"layer": "BASIN"})
    pier = [(200, 60), (240, 60), (240, -300), (200, -300)]
    space.add_lwpolyline(pier, close=True, dxfattribs={"layer": layer})
    assert at(read(tmp_path, document, shapes="water"), (0, 0), (60, 0), (-100, 201), (-299, 220)) == ".LLL"


@pytest.mark.parametrize("scale", [1, 2])
def test_a_mole_has_the_widths_of_its_vertices(tmp_path, scale):
    document = drawing()
    corners = [(500, -200, 40, 40), (900, -200, 40, 40), (900, -500, 0, 0)]
    document.blocks.new("MOLE").add_polyline2d([[n / scale for n in one] for one in corners], format="xyse")
    document.modelspace().add_blockref("MOLE", (0, 0), {"xscale": scale, "yscale": scale, "zscale": scale})
    assert at(read(tmp_path, document), (-181, 700), (-179, 700), (-350, 700)) == "L.."


@pytest.mark.parametrize("shapes", ["land", "water"])
@pytest.mark.parametrize("pieces", [1, 2])
def test_an_outline_with_a_pen_width_is_land_unless_the_ship_is_inside(tmp_path, shapes, pieces):
    document, pen = drawing(), {"const_width": 0.5}
    space, island = document.modelspace(), [(500, -200), (900, -200), (900, -500), (500, -500), (500, -200)]
    for corners in [island] if pieces == 1 else [island[:3], island[2:]]:
        space.add_lwpolyline(corners, dxfattribs=pen | {"layer": "ISLAND"})
    frame = [(-3000, -3000), (3000, -3000), (3000, 3000), (-3000, 3000)]
    space.add_lwpolyline(frame, close=True, dxfattribs=pen | {"layer": "FRAME"})
    assert at(read(tmp_path, document, shapes=shapes), (-350, 700), (-350, 400), (0, 0)) == "L.."


def test_what_cannot_be_drawn_is_named(tmp_path):
    document = drawing()
    document.modelspace().add_region()
    document.add_xref_def("other.dxf", "OTHER")
    document.modelspace().add_blockref("OTHER", (0, 0))
    document.modelspace().add_mesh()
    assert "external reference 1" in read(tmp_path, document).warnings[0]


@pytest.mark.parametrize(("units", "scale"), [(MILLIMETRES, 1000), (FEET, 1 / 0.3048)])
def test_the_drawings_unit_is_used_and_said(tmp_path, units, scale):
    survey = read(tmp_path, drawing(units, scale))
    assert at(survey, (51, 0), (49, 0)) == "L."
    assert "read as 1834 m across" in survey.warnings[0]


def test_a_unit_that_leaves_no_harbour_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"drawn in mm, which makes it only 1\.8 m across"):
        read(tmp_path, drawing(MILLIMETRES))


@pytest.mark.parametrize(("units", "scale"), [(METRES, 1), (MILLIMETRES, 1), (MILLIMETRES, 1000)])
def test_a_drawing_on_a_map_grid(tmp_path, units, scale):
    offset = pyproj.Proj("EPSG:32631")(ORIGIN.lon, ORIGIN.lat)
    assert at(read(tmp_path, drawing(units, scale, offset), crs="EPSG:32631"), (52, 0), (48, 0)) == "L."
    if units == METRES:
        with pytest.raises(InputError, match=r"set port.crs .* EPSG:32631"):
            read(tmp_path, drawing(units, scale, offset))
