"""`check wind_record=` shows what was read."""

import pandas as pd
import pytest


def test_a_record_is_written_with_the_hours_that_each_row_stands_for(cli, tmp_path):
    # Six hours of light wind, read hourly, and four of strong wind, read every ten minutes.
    times = pd.date_range("2024-03-14", periods=6, freq="h")
    times = times.append(pd.date_range("2024-03-14 06:00", periods=24, freq="10min"))
    rows = [f"{time},{site},{40 if time.hour < 6 else 140},270" for time in times for site in ("A", "B")]
    (tmp_path / "wind.csv").write_text("\n".join(["time,site,speed (0.1 m/s),dir", *rows]))
    keys = [f"wind_record={tmp_path / 'wind.csv'}", f"hydra.run.dir={tmp_path / 'out'}"]
    status, printed = cli("check", *keys)
    assert (status, "add wind_where.site=A" in printed) == (2, True)
    status, printed = cli("check", *keys, "wind_where.site=A")
    assert (status, "8.0 m/s over 10 h" in printed, "port" in printed.split()) == (0, True, False)
    table = pd.read_csv(tmp_path / "out" / "wind_record.csv")
    assert list(table) == ["time", "speed_mps", "from_deg", "hours"]
    assert table.hours[table.speed_mps > 10].sum() / table.hours.sum() == pytest.approx(0.4)
    assert (tmp_path / "out" / "wind_rose.png").is_file()
