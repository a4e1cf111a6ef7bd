"""The tables of a model file, and the checks that each can make by itself."""

from .arch import Arch
from .bridge import Column, Deck, Hanger, InnerSupport, each_of, entries
from .combinations import MAX_CASES, TrafficParts
from .lateral import FACES, MAX_BRACES, Brace, Lateral
from .section import DIMENSIONS, Material, Section
from .strength import Strength
from .supports import LOCAL_SUPPORTS, SUPPORT_TYPES, BarTable, Bedding, Support, Supports, TieBar
from .traffic import Traffic

__all__ = [
    "DIMENSIONS",
    "FACES",
    "LOCAL_SUPPORTS",
    "MAX_BRACES",
    "MAX_CASES",
    "SUPPORT_TYPES",
    "Arch",
    "BarTable",
    "Bedding",
    "Brace",
    "Column",
    "Deck",
    "Hanger",
    "InnerSupport",
    "Lateral",
    "Material",
    "Section",
    "Strength",
    "Support",
    "Supports",
    "TieBar",
    "Traffic",
    "TrafficParts",
    "each_of",
    "entries",
]
