"""Shifts that meet a service level at every moment, by the transient queue."""
