"""What is to be planned: the ship, the port, the weather and the rules. Frozen and checked when built."""
