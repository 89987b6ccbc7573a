"""Measurements of cpsched."""
