"""A ship's model against its logs: how well it predicts them, and the coefficients that do so best."""
