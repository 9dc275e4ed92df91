import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import shapely
from conftest import FIXTURES
from PIL import Image

import berthing

NAME = "</script><img src=x onerror=\"document.title='run'\"> & $\\bad{$"


@pytest.fixture(scope="module")
def named():
    return berthing.load_plan(FIXTURES / "format1").replace(scenario={"port": {"name": NAME}})


def test_chart_is_north_up_with_equal_axes_and_takes_any_name(named):
    figure = berthing.plot_chart(named)
    axes = figure.axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_aspect()) == ("East (m)", "North (m)", 1)
    assert "other ships" in [text.get_text() for text in figure.legends[0].get_texts()]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_cmaes_convergence_has_the_papers_panels(nanko):
    figure = berthing.plot_convergence(berthing.optimize(nanko, "cmaes", max_generations=3))
    assert len(figure.axes) == 5
    assert figure._repr_png_()


def test_geojson_and_kml(named, tmp_path):
    for name in ("a.geojson", "a.kml"):
        berthing.export(named, tmp_path / name)
    track, *hulls = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert track["geometry"]["coordinates"][-1] == pytest.approx([135.411053, 34.635828], abs=2e-5)
    assert all(shapely.geometry.shape(hull["geometry"]).exterior.is_ccw for hull in hulls)
    root = ElementTree.parse(tmp_path / "a.kml")
    assert len(root.findall(".//{*}Polygon")) == len(hulls)
    assert "&lt;img" in root.findtext(".//{*}name")


def test_export_cuts_at_the_180th_meridian(named, tmp_path):
    berthing.export(named.replace(scenario={"port": {"origin": {"lon": -179.99}}}), tmp_path / "a.geojson")
    track = shapely.geometry.shape(
        json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"]
    )
    assert (track.geom_type, track.length < 0.1) == ("MultiLineString", True)


def test_gif_moves(named, tmp_path):
    berthing.export(named, tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 120


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_mp4(named, tmp_path):
    berthing.export(named, tmp_path / "a.mp4")
    assert (tmp_path / "a.mp4").read_bytes()[4:8] == b"ftyp"


BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
DRIVE = """<script>
const before = ship.getAttribute("transform") + others[0].getAttribute("transform") +
domain.getAttribute("points");
slider.value = slider.max; slider.dispatchEvent(new Event("input"));
const parts = [ship.getAttribute("transform"), others[0].getAttribute("transform"),
domain.getAttribute("points")];
document.body.textContent = "RESULT" + JSON.stringify([parts.every((part) => !before.includes(part)),
byId("clock").textContent,
  document.images.length, document.title.includes("onerror"),
  document.querySelector(".cursor").getAttribute("transform")]);
</script></body>"""


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_report_in_a_browser(named, tmp_path):
    page = tmp_path / "a.html"
    berthing.export(named, page)
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"https?:|<link|<script[^>]*src", text)
    page.write_text(text.replace("</body>", DRIVE), encoding="utf-8")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert json.loads(re.search(r"RESULT(\[.*?\])", dom)[1]) == [
        True,
        f"{named.t_f_s:.1f} s",
        0,
        True,
        "translate(900 0)",
    ]
