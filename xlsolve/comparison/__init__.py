"""Scenarios solved like the base, and set beside it."""
