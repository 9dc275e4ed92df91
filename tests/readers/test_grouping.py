"""How the rows of a table become shapes."""

import pytest

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles

QUAY = [(50, -500), (50, 500), (250, 500), (250, -500)]
ISLAND = [(-400, -300), (-400, -100), (-300, -100), (-300, -300)]
# Corners that, after the quay's, would make one outline that does not cross itself.
SHED = [(250, -600), (250, -700), (50, -700), (50, -600)]
BOTH = [200_000, 20_000]


def read(tmp_path, header, label, shapes=(QUAY, ISLAND), **options):
    """`label` gives the other cells of corner j of shape i."""
    rows = [f"{label(i, j)},{n},{e}" for i, shape in enumerate(shapes) for j, (n, e) in enumerate(shape)]
    (tmp_path / "a.csv").write_text("\n".join([f"{header},north_m,east_m", *rows]))
    return read_obstacles(tmp_path / "a.csv", None, line_width_m=4, point_width_m=2, **options)


def areas(survey):
    return [round(obstacle.shape.area) for obstacle in survey.obstacles]


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("polygon,name", lambda i, j: f"{'ab'[i]},{'QI'[i]}{j}"),
        ("name,shape_id", lambda i, j: f"{'QI'[i]}{j},{i}"),
        ("ORIG_FID", lambda i, j: i),
        ("FID,ORIG_FID", lambda i, j: f"{4 * i + j},{i}"),
        ("id,name", lambda i, j: f"{i},land"),
        ("id", lambda i, j: j + 1),
        ("name,vertex_index", lambda i, j: f"land,{j}"),
        ("name,vertex_part", lambda i, j: f"land,{i}"),
        ("Bauwerk", lambda i, j: ("Kai", "Insel")[i]),
        ("Punkt", lambda i, j: f"{'KI'[i]}{j}"),
        ("name,id", lambda i, j: f"{'ab'[i]},{4 * i + j}"),
        ("name,id,z", lambda i, j: f"{'ab'[i]},0,{j // 3}"),
        ("group,name", lambda i, j: f"harbour,{'ab'[i]}"),
        ("name", lambda i, j: "" if j else "ab"[i]),
    ],
)
def test_the_column_that_groups_is_found(tmp_path, header, label):
    survey = read(tmp_path, header, label)
    assert (areas(survey), survey.warnings) == (BOTH, ())


@pytest.mark.parametrize("first", [[*QUAY, QUAY[0]], [QUAY[0], *QUAY, QUAY[0], QUAY[0]], QUAY])
def test_a_ring_that_closes_is_a_shape(tmp_path, first):
    assert areas(read(tmp_path, "name", lambda i, j: "land", [first, [*ISLAND, ISLAND[0]]])) == BOTH


def test_three_closed_rings_of_one_name(tmp_path):
    rings = [[*ring, ring[0]] for ring in (QUAY, ISLAND, SHED)]
    assert areas(read(tmp_path, "name", lambda i, j: "land", rings)) == [*BOTH, 20_000]


def test_a_ring_wound_against_the_one_round_it_is_a_hole(tmp_path):
    dock = [(100, 0), (200, 0), (200, 100), (100, 100), (100, 0)]
    assert areas(read(tmp_path, "name", lambda i, j: "land", [[*QUAY, QUAY[0]], dock])) == [190_000]


@pytest.mark.parametrize(
    ("header", "label", "shapes"),
    [
        ("name,id", lambda i, j: f"{'ab'[i]},{(4 * i + j) // 3}", (QUAY, ISLAND)),
        ("name,Bauwerk", lambda i, j: f"P{4 * i + j},{'ab'[i]}", (QUAY, ISLAND)),
        ("group,name", lambda i, j: f"{'ab'[i]},P{4 * i + j}", (QUAY, ISLAND)),
        ("Bauwerk", lambda i, j: "ab"[i], (QUAY, SHED)),
    ],
)
def test_two_readings_are_refused(tmp_path, header, label, shapes):
    with pytest.raises(InputError, match=r"port\.group_by"):
        read(tmp_path, header, label, shapes)


def test_the_user_can_name_the_column(tmp_path):
    assert areas(read(tmp_path, "Bauwerk", lambda i, j: "ab"[i], (QUAY, SHED), group_by="Bauwerk")) == BOTH


def test_a_near_twin_beside_corner_labels_is_named(tmp_path):
    survey = read(
        tmp_path, "name,polygon", lambda i, j: f"C{4 * i + j},{('quay', 'island')[i] if i or j else 'qay'}"
    )
    assert "'qay' on line 2" in survey.warnings[0]


def test_named_piles_stay_points(tmp_path):
    survey = read(tmp_path, "name,type", lambda i, j: f"P{4 * i + j},{('pile', 'buoy')[i]}")
    assert (areas(survey), survey.warnings) == ([3] * 8, ())


@pytest.mark.parametrize("corner", range(4))
def test_a_near_twin_is_named(tmp_path, corner):
    survey = read(tmp_path, "name", lambda i, j: "iland" if (i, j) == (1, corner) else ("quay", "island")[i])
    assert any(f"'iland' on line {6 + corner}" in text and "'island'" in text for text in survey.warnings)


@pytest.mark.parametrize(
    ("label", "words"),
    [
        (lambda i, j: f"{'QI'[i]}{j}", "corners of one outline"),
        (lambda i, j: ("quay", "mole")[j % 2], "stands apart"),
        (lambda i, j: "land", "crosses itself"),
    ],
)
def test_doubtful_rows_are_warned_of(tmp_path, label, words):
    assert words in read(tmp_path, "name", label).warnings[0]
