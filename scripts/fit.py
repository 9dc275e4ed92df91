"""Fit a ship's coefficients to its logs."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("fit"))
