"""Measure speed and plans."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("benchmark"))
