"""Verified minimum-time berthing and unberthing plans."""
