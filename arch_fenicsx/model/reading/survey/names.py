"""What the words of a survey say: which coordinate a column holds, and in which unit."""

import re
from enum import IntEnum


class Role(IntEnum):
    """This is what a column's name says of it. Of two coordinates, the later one is the vertical."""

    POINT_NUMBER = 0
    ALONG = 1
    EAST = 2
    NORTH = 3
    Y = 4
    UP = 5


# A column's name counts by the first of its words that is here.
NAMES = {
    Role.POINT_NUMBER: "# id no nr num number n° point pt pnt punkt index name",
    Role.ALONG: "x chainage ch distance dist offset horizontal abscissa",
    Role.EAST: "e east easting eastings rechtswert",
    Role.NORTH: "n north northing northings hochwert",
    Role.Y: "y",
    Role.UP: "z h level rl elevation elev height altitude vertical ordinate höhe hoehe",
}
ROLES = {name: role for role, names in NAMES.items() for name in names.split()}
# The units that a header may name
UNITS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters maod",
    "ft": "ft foot feet",
    "in": "in inch inches",
}
UNIT_OF = {word: unit for unit, names in UNITS.items() for word in names.split()}
# A row with one of these labels is worked out from the points.
TOTALS = {"total", "totals", "subtotal", "sum", "mean", "average", "summe", "gesamt"}


def words(name: str) -> list[str]:
    """Split a name such as "PointNo" or "x_mm" into its words, in lower case."""
    return re.findall(r"[^\W\d_]+°?|\d+|#", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).casefold())


def role_of(name: str) -> Role | None:
    """A name such as "point x" is a coordinate."""
    roles = [ROLES[word] for word in words(name) if word in ROLES]
    return next((role for role in roles if role is not Role.POINT_NUMBER), roles[0] if roles else None)
