"""Run a sweep in parallel, one trial to a core."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("sweep"))
