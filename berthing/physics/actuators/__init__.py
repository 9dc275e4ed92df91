"""Kinds of actuator, one to a module that `kind` names, and the pieces that they share."""
