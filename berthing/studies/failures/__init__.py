"""What comes of each failure at each moment of a plan."""
