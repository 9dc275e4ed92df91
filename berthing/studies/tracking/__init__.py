"""Sailing a plan with feedback, in gusts and with a ship that is not quite the model."""
