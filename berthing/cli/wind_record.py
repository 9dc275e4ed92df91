"""What `check` shows of a wind record."""

import numpy as np

from berthing.cli.folders import RunFolder
from berthing.output.figures.wind_rose import plot_wind_record
from berthing.readers.winds.record import WindRecord
from berthing.units import KNOT, bearing


def show_wind_record(record: WindRecord, folder: RunFolder) -> None:
    times, speeds, hours = record.times.astype(str), record.speed_mps, record.hours
    directions = [None if np.isnan(degrees) else degrees for degrees in record.from_deg]
    columns = {"time": times, "speed_mps": speeds, "from_deg": directions, "hours": hours}
    folder.save_table("wind_record", columns)
    folder.save_figure("wind_rose", plot_wind_record(record))

    def reading(row: int) -> str:
        coming = "with no direction" if directions[row] is None else f"from {bearing(record.from_deg[row])}"
        return f"{speeds[row]:.1f} m/s ({speeds[row] / KNOT:.0f} kn) {coming} at {times[row][:16]}"

    lines = [
        ("wind record", str(record)),
        *(("note", note.removeprefix("wind record: ")) for note in record.notes),
        ("first", reading(0)),
        ("strongest", reading(int(speeds.argmax()))),
        ("mean", f"{np.average(speeds, weights=hours):.1f} m/s over {hours.sum():,.0f} h"),
        *(("warning", warning.removeprefix("wind record: ")) for warning in record.warnings),
        ("folder", str(folder)),
    ]
    print("\n".join(f"{label:<18}{text}" for label, text in lines))
