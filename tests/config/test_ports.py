import pytest
from hydra.core.global_hydra import GlobalHydra

import berthing


@pytest.mark.filterwarnings("ignore:example.geojson")
def test_example_harbour_measures_its_passage():
    port = berthing.build_scenario("port=example").port
    assert port.passage_width_m == pytest.approx(440, abs=20)
    assert port.chart.north_m == pytest.approx((-1500, 700), abs=2)


PORT = """name: {name}
obstacles: [{{name: quay, corners_m: [[-300, 40], [300, 40], [300, 90], [-300, 90]]}}]
berth: {{lat: "34°40.5'N", lon: 135.2, heading_deg: 010}}
Entrance: {{lat: 34.675, lon: 135.19, heading_deg: 090}}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_users_port_wins_over_a_shipped_one_in_any_encoding(tmp_path, encoding):
    (tmp_path / "port").mkdir()
    (tmp_path / "port" / "nanko.yml").write_bytes(
        PORT.format(name="Bahía").replace("010", "000").replace("\n", "\r\n").encode(encoding)
    )
    port = berthing.build_scenario(config_dir=tmp_path).port
    assert (port.name, port.entrance.heading_deg, port.origin.lat) == ("Bahía", 90, 34.675)
    assert port.entrance.east_m == pytest.approx(-916.5, abs=0.5)
    assert not GlobalHydra.instance().is_initialized()


def test_swapped_entrance(tmp_path):
    (tmp_path / "port").mkdir()
    text = (
        PORT.format(name="x")
        .replace("135.2", "10.2")
        .replace("lat: 34.675, lon: 135.19", "lat: 10.19, lon: 34.675")
    )
    (tmp_path / "port" / "mine.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(berthing.InputError, match="swapped"):
        berthing.build_scenario("port=mine", config_dir=tmp_path)
