"""Compare the model with measured runs."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("replay_log"))
