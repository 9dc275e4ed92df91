"""Follow a plan with feedback through gusts."""

from berthing.cli.main import run

if __name__ == "__main__":
    raise SystemExit(run("track"))
