"""Write a ship file from main particulars."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("estimate"))
