"""Hull models, one to a module. `hull.model` names the module."""
