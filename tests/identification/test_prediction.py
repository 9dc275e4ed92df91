import pandas as pd


def test_log_replay_tells_the_right_ship_from_a_wrong_one(cli, tmp_path, plan):
    plan.trajectory().to_csv(tmp_path / "log.csv", sep=";", decimal=",", index=False)
    for ship in ("esso_osaka", "ferry"):
        assert (
            cli("replay_log", "log=log.csv", f"ship={ship}", "window_s=60", f"hydra.run.dir={ship}")[0] == 0
        )
    right, wrong = (
        pd.read_csv(tmp_path / ship / "prediction.csv")["position_error_L"].median()
        for ship in ("esso_osaka", "ferry")
    )
    assert right < 1e-4 < 0.02 < wrong
