"""Write a plan as a report, an animation, GeoJSON or KML."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("export"))
