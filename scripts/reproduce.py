"""Run the paper's studies and set our figures beside its own."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("reproduce"))
