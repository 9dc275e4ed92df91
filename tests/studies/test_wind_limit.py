import pandas as pd
from conftest import SMALL_KEYS

import berthing
from berthing.scenario.scenario import Wind


def test_wind_limit_is_proved_by_its_plan(cli, tmp_path):
    arguments = ["directions=[137]", "resolution_mps=5", "max_mps=25", "hydra.run.dir=run", *SMALL_KEYS]
    assert cli("wind_limit", *arguments)[0] == 0
    row = pd.read_csv(tmp_path / "run/wind_limit.csv").iloc[0]
    plan = berthing.load_plan(tmp_path / "run" / row["plan"])
    assert (
        plan.scenario.wind
        == Wind(speed_mps=25, from_deg=137)
        == Wind(speed_mps=row["limit_mps"], from_deg=row["from_deg"])
    )
    assert berthing.verify(plan).feasible
