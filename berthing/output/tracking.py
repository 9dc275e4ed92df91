"""The files of a tracking run's folder."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import shapely

from berthing.files import write_text
from berthing.output.figures.style import save_figure
from berthing.output.figures.swept import plot_swept
from berthing.output.figures.tracking import plot_tracking
from berthing.output.maps import feature_collection, geographic
from berthing.output.run import set_aside
from berthing.output.tables import write_csv
from berthing.plan.plan import Plan
from berthing.tracking.monte_carlo import Tracking


def save_tracking(plan: Plan, result: Tracking, folder: Path, figures: Sequence[str]) -> None:
    """The table of runs goes first, since it cost the most."""
    set_aside(folder, ("tracking.*", "swept.*", "clearances.csv", "saturation.csv"))
    write_csv(result.table, folder / "tracking.csv")
    write_csv(result.swept.clearances, folder / "clearances.csv")
    write_csv(result.saturation, folder / "saturation.csv")
    if origin := plan.scenario.port.origin:
        features = ((properties, geographic(shape, origin)) for properties, shape in _features(result))
        write_text(folder / "swept.geojson", feature_collection(features))
    if figures:
        tracks = plot_tracking(plan, result.table, result.with_feedback, result.open_loop)
        save_figure(tracks, folder / "tracking", figures)
        save_figure(plot_swept(plan, result), folder / "swept", figures)


def _features(result: Tracking) -> Iterator[tuple[dict[str, object], shapely.Geometry]]:
    """The two envelopes, and each obstacle's nearest point."""
    swept, saturation = result.swept, result.saturation
    shares = dict(zip(saturation["control"], saturation["share_at_limit"].tolist(), strict=True))
    for kind, name, area, more in (
        ("envelope", "swept by all runs", swept.envelope, {"share_at_limit": shares}),
        ("envelope_95", "swept by 95% of the runs", swept.envelope_95, {}),
    ):
        yield {"name": name, "kind": kind, "runs": len(result.table), "area_m2": area.area, **more}, area
    for row in swept.clearances.to_dict("records"):
        distances = {key: row[key] for key in ("least_m", "least_95_m")}
        point = shapely.Point(row["north_m"], row["east_m"])
        yield {"name": row["obstacle"], "kind": "clearance", **distances}, point
