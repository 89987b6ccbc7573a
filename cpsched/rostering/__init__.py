"""Rosters: named people over days."""
