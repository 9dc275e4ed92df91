from omegaconf import OmegaConf

from berthing.config.compose import compose
from berthing.config.sources import TolerantSource

CORNERS = [[45 + i % 2, i / 8] for i in range(2000)]


def test_a_long_outline_is_one_node_and_comes_back_whole(tmp_path):
    (tmp_path / "port").mkdir()
    (tmp_path / "port" / "p.yaml").write_text(f"obstacles: [{{name: no, corners_m: {CORNERS}}}]\nname: 045")
    loaded = TolerantSource("test", f"berthing://{tmp_path}").load_config("port/p").config
    assert not OmegaConf.is_list(loaded.obstacles[0].corners_m)
    port = compose("scenario", ["port=p"], tmp_path)["port"]
    assert (port["obstacles"], port["name"]) == ([{"name": "no", "corners_m": CORNERS}], 45)


def test_an_override_can_reach_into_a_long_outline(tmp_path):
    (tmp_path / "port").mkdir()
    (tmp_path / "port" / "p.yaml").write_text(f"obstacles: [{{corners_m: {CORNERS[:210]}}}]")
    port = compose("scenario", ["port=p", "port.obstacles.0.corners_m.1=[7,8]"], tmp_path)["port"]
    assert port["obstacles"][0]["corners_m"][:3] == [[45, 0], [7, 8], [45, 0.25]]
