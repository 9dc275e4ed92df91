"""Responses to failures: the search for one, and the exact judgement of it."""
