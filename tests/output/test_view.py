import json
import shlex

import pytest
import yaml
from invented_chart import LAT, LON, at, write_harbour

import berthing

# Works the page by its pointer. Places are (north, east) in the page's own metres.
POINTER = """
    chart.setPointerCapture = () => {};
    const fire = (node, type, place) => {
      const [x, y] = pixel(place), box = chart.getBoundingClientRect();
      const where = { clientX: x + box.left, clientY: y + box.top };
      node.dispatchEvent(new PointerEvent(type, { bubbles: true, ...where }));
    };
    const centre = (id) => unpixel([byId(id).cx.baseVal.value, byId(id).cy.baseVal.value]);
    const pull = (id, to) => {
      fire(byId(id), "pointerdown", centre(id));
      for (const type of ["pointermove", "pointerup"]) fire(chart, type, to);
    };
    const put = (name, [north, east], [dn, de]) => {
      pull(`${name}-move`, [north, east]);
      pull(`${name}-turn`, [north + dn, east + de]);
      return byId(`${name}-state`).textContent;
    };
    const under = (place) => fire(chart, "pointermove", place) ?? byId("pointer").textContent;
    const type = (id, value) => Object.assign(byId(id), { value }).dispatchEvent(new Event("input"));
"""


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_cell_becomes_a_port_by_dragging_two_ships(cli, in_browser, tmp_path):
    cell = write_harbour(tmp_path / "a b")
    status, said = cli("view", f"file='{cell}'", "ship.length_m=140", "hydra.run.dir=run")
    assert (status, (tmp_path / "run/view.png").exists()) == (0, True)
    assert "North Quay, Pier 1/1, Pier 1/2" in said
    # The page counts from the cell's middle, which is 200 m south and 850 m west of the harbour's own zero.
    script = """
        const at = (north, east) => [north + 200, east + 850];
        const ashore = put("berth", at(35, 0), [0, 300]), bar = put("entrance", at(-200, -900), [0, 300]);
        type("tide", 2.5);
        type("name", 'Ours: "north"');
        const floated = byId("entrance-state").className;
        put("berth", at(0, 0), [0, 300]);
        put("entrance", at(-190, -1500), [100, 1000]);
        return {
          ashore, bar, floated,
          pointer: [under(at(-200, -450)), under(at(-350, 200))],
          length: byId("berth").getBoundingClientRect().width * view.scale,
          port: byId("yaml").value, command: byId("command").value,
        };"""
    seen = in_browser(tmp_path / "run/view.html", POINTER + script)
    assert seen["ashore"].startswith("The hull touches")
    # It draws 10.057 m at 150 m, and needs a tenth more.
    assert seen["bar"].endswith("charted at 9 to 20 m. That takes a tide of 1.4 m.")
    assert seen["floated"] == "met"
    assert "charted at 12 m; nearest sounding 12.4 m" in seen["pointer"][0]
    assert "wreck 'Petrel' at 6 m" in seen["pointer"][1]
    assert seen["length"] == pytest.approx(140, rel=0.06)

    _, _, *words = shlex.split(seen["command"])
    assert words == ["ship.length_m=140", "port=ours_north.yaml", "alongside=true"]
    (tmp_path / "ours_north.yaml").write_text(seen["port"], encoding="utf-8")
    port = berthing.build_scenario(*words).port
    assert (port.name, port.tide_m) == ('Ours: "north"', 2.5)
    assert (port.origin.lat, port.origin.lon) == pytest.approx((LAT, LON), abs=1e-4)
    entrance = yaml.safe_load(seen["port"])["entrance"]
    assert (entrance["lat"], entrance["lon"]) == pytest.approx(at(-190, -1500), abs=1e-4)
    assert entrance["heading_deg"] == pytest.approx(84.3, abs=0.4)


def test_a_ports_own_file_keeps_its_keys_and_its_frame(cli, in_browser, tmp_path):
    port = {
        "name": "</script><img src=x>",
        "obstacles": [{"name": "quay", "corners_m": [[40, -500], [40, 500], [300, 0]]}],
        "berth": {"lat": 70, "lon": 179.999, "heading_deg": 90},
        "entrance": {"north_m": -100, "east_m": 400, "heading_deg": 270},
        "passage_width_m": 200,
    }
    (tmp_path / "p.yaml").write_text(json.dumps(port))
    assert cli("view", "file=p.yaml", "figures=[]", "hydra.run.dir=run")[0] == 0
    text, images = in_browser(
        tmp_path / "run/view.html", 'return [byId("yaml").value, document.images.length];'
    )
    # At 70° a degree of latitude is 111,562 m, and one of longitude 38,187 m.
    entrance = {"lat": 70 - 100 / 111_562, "lon": -180.001 + 400 / 38_187, "heading_deg": 270}
    more = {"origin": {"lat": 70, "lon": 179.999}, "entrance": pytest.approx(entrance, abs=2e-6)}
    assert (yaml.safe_load(text), images) == (port | more, 0)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_survey_a_zone_and_a_current_are_shown_and_kept(cli, in_browser, tmp_path):
    places = [(north, east) for north in range(-500, 501, 50) for east in range(-1000, 1001, 50)]
    for name, headings, cells in (("s", "depth_m", "{depth}"), ("c", "north_mps,east_mps", "0,{speed}")):
        rows = [f"{n},{e},{cells.format(depth=12 - n / 100, speed=0.5 + n / 5000)}" for n, e in places]
        (tmp_path / f"{name}.csv").write_text("\n".join([f"north_m,east_m,{headings}", *rows]))
    pocket = "{name: pocket, depth_m: 13, corners_m: [[0, -400], [450, -400], [450, 400], [0, 400]]}"
    words = "port.survey=s.csv", f"port.depth_zones=[{pocket}]", "current.file=c.csv", "hydra.run.dir=run"
    assert cli("view", *words)[0] == 0
    script = """
        const states = [[300, 600], [-200, 1000], [300, 0]].map((place) => put("berth", place, [0, 300]));
        put("entrance", [-200, -700], [0, 300]);
        const arrows = byId("current").getAttribute("d").length;
        return [states, under([0, -600]), arrows, byId("yaml").value, byId("command").value];"""
    (shoal, off, pocket), pointer, arrows, text, command = in_browser(
        tmp_path / "run/view.html", POINTER + script
    )
    # The ship needs 11.06 m, and its side lies in 8.88 m.
    assert shoal.endswith("surveyed at 8.1 to 9.1 m. That takes a tide of 3.0 m.")
    assert (off, pocket) == (
        "The hull touches: unsurveyed water.",
        "The hull lies over: the zone 'pocket' declared at 13 m.",
    )
    assert ("current about 0.50 m/s towards 90°" in pointer, arrows > 1000) == (True, True)
    (tmp_path / "port.yaml").write_text(text, encoding="utf-8")
    scenario = berthing.build_scenario(*shlex.split(command)[2:-1])
    assert (scenario.port.depth_m, scenario.current.top_speed) == (13, pytest.approx(0.6))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "add file="),
        (("file=null",), "file is empty"),
        (("file=gone.000", "tide_m=3"), "did you mean 'port.tide_m'?"),
        (("file=gone.000",), "gone.000"),
        (("file=s.yaml",), "no port"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(cli, tmp_path, words, message):
    (tmp_path / "s.yaml").write_text("name: A ship")
    status, said = cli("view", *words)
    assert (status, message in said, (tmp_path / "outputs").exists()) == (2, True, False)


def test_headings_count_from_true_north_at_the_berth(cli, in_browser, tmp_path):
    ring = [[10, 70], [10.6, 70], [10.6, 70.01], [10, 70.01], [10, 70]]
    (tmp_path / "quay.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    assert cli("view", "file=quay.geojson", "figures=[]", "hydra.run.dir=run")[0] == 0
    script = """
        const open = put("berth", [-3000, 10000], [0, 9000]);
        return [open, byId("yaml").value, byId("download").disabled];"""
    state, text, locked = in_browser(tmp_path / "run/view.html", POINTER + script)
    assert (state, locked) == ("The hull touches nothing.", True)
    # Meridians converge by the difference of longitude times sin 70°, which is 0.246° over these 10 km.
    assert yaml.safe_load(text)["berth"]["heading_deg"] == pytest.approx(90.25, abs=0.11)
