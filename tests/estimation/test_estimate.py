import re

import numpy as np
import pytest
import yaml
from conftest import ROOT


def test_shipped_ferry_is_what_the_estimate_writes(cli, tmp_path):
    status, text = cli("estimate", "file=ferry.yaml")
    assert (status, "Borrowed" in text, "34% of their peak" in text) == (0, True, True)
    fresh, shipped = (
        yaml.safe_load(path.read_text()) for path in (tmp_path / "ferry.yaml", ROOT / "conf/ship/ferry.yaml")
    )
    assert fresh["hull"].pop("model") == shipped["hull"].pop("model")
    for part in ("inertia", "hull"):
        assert fresh[part] == pytest.approx(shipped[part], rel=1e-3)
    assert fresh["hull"]["Yv"] == pytest.approx(-(np.pi * 6.2 / 150 + 1.4 * 0.56 * 24 / 150), rel=1e-5)
    assert cli("estimate", "file=ferry.yaml")[0] == 2
    assert "Cb is 0.8, outside" in cli("estimate", "particulars.block_coefficient=0.8")[1]
    assert float(re.search(r"from (\S+) kn", cli("trials", "ship=ferry")[1])[1]) == pytest.approx(
        10, rel=0.02
    )
