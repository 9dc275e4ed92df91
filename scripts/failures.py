"""Try every failure at every moment of a plan."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("failures"))
