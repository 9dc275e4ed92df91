"""Questions that take many plans. Each uses the functions that a user would."""
