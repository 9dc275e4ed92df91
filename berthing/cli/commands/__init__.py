"""One module for each command. Its `prepare` checks the config and returns the work."""
