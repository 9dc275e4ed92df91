"""Plan a berthing or unberthing; with -m, a sweep of them."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("optimize"))
