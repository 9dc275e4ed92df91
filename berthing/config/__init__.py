"""From Hydra's configs and overrides to checked scenarios and settings. Hydra stops here."""
