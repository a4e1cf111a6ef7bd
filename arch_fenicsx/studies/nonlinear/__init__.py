"""Nonlinear equilibrium: Gauss–Newton on one mesh, the path of a rising load, and its critical point."""
