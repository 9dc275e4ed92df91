"""Replay a saved plan and report its margins."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("verify"))
