"""Buckling and vibration: what both planes share, and the mechanics in the plane."""
