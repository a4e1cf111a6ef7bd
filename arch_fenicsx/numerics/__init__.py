"""Numerical tools that know nothing of arches."""
