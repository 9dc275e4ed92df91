"""Draw a port and say what is wrong with it."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("check"))
