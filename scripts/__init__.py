"""Tools for working on cpsched."""
