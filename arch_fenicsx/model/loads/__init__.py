"""The types of load, one class each, and the load cases that they are placed in."""

from .base import LoadTable, extent
from .placed import Appearance, Ground, LoadCase, MassRule, Parts, PointForce, SideForce, Spread, to_local

__all__ = [
    "Appearance",
    "Ground",
    "LoadCase",
    "LoadTable",
    "MassRule",
    "Parts",
    "PointForce",
    "SideForce",
    "Spread",
    "extent",
    "to_local",
]
