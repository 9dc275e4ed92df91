"""Trace time against energy."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("tradeoff"))
