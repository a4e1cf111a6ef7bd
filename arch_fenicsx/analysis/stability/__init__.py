"""Buckling and vibration of a structure."""
