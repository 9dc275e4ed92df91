"""Draw several plans on one chart."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("overlay"))
