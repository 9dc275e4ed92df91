"""The default optimizer: many ways a captain might take, raced against each other by gradient steps."""
