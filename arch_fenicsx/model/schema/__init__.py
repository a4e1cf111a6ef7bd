"""The tables of a model file, and the checks that each can make by itself."""

from .arch import Arch
from .bridge import Column, Deck, Hanger, InnerSupport, each_of
from .combinations import MAX_CASES, TrafficParts
from .lateral import FACES, MAX_BRACES, Brace, Lateral
from .loads import MAX_LOADS, Distributed, Downward, Fill, Heat, LoadTable, Point, SelfWeight, Traffic
from .section import DIMENSIONS, LATERAL_CONSTANTS, Material, Section
from .strength import Strength
from .supports import LOCAL_SUPPORTS, SUPPORT_TYPES, BarTable, Bedding, Support, Supports, TieBar

__all__ = [
    "DIMENSIONS",
    "FACES",
    "LATERAL_CONSTANTS",
    "LOCAL_SUPPORTS",
    "MAX_BRACES",
    "MAX_CASES",
    "MAX_LOADS",
    "SUPPORT_TYPES",
    "Arch",
    "BarTable",
    "Bedding",
    "Brace",
    "Column",
    "Deck",
    "Distributed",
    "Downward",
    "Fill",
    "Hanger",
    "Heat",
    "InnerSupport",
    "Lateral",
    "LoadTable",
    "Material",
    "Point",
    "Section",
    "SelfWeight",
    "Strength",
    "Support",
    "Supports",
    "TieBar",
    "Traffic",
    "TrafficParts",
    "each_of",
]
