"""Following a plan with feedback, through gusts and sensor noise, with a ship that is not quite the model."""
