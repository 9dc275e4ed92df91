"""Run a ship's turning circles, zigzags and crash stop."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("trials"))
