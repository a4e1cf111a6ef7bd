"""The types of load, and the load cases that they are placed in."""

from .placed import LoadCase, Parts, PointForce, SideForce, Spread, extent, to_local

__all__ = ["LoadCase", "Parts", "PointForce", "SideForce", "Spread", "extent", "to_local"]
