"""Other words for the same thing. Messages and the manual keep to the main spelling."""

import re
import unicodedata
from functools import lru_cache

# Each counts only where its main spelling is a choice.
WORDS = {
    "clamped": ("fixed", "built-in", "encastre"),
    "fixed": ("clamped",),
    "pinned": ("hinged", "hinge", "pin"),
    "rigid": ("fixed", "clamped"),
    "fork": ("forked",),
    "symmetric": ("symmetry", "symmetrical", "guided"),
    "guided": ("symmetry", "symmetric", "symmetrical"),
    "axis": ("centroid", "centre", "center", "centreline", "centerline"),
    "outer": ("extrados", "outside", "outer-face"),
    "inner": ("intrados", "inside", "inner-face"),
    "circular": ("circle",),
    "parabolic": ("parabola",),
    "elliptical": ("ellipse", "elliptic"),
    "rectangle": ("rectangular",),
    "circle": ("circular",),
    "tube": ("pipe",),
    "x": ("horizontal",),
    "y": ("vertical",),
    "down": ("downward", "downwards"),
    "normal": ("radial",),
    "tangent": ("tangential",),
    "projection": ("projected",),
    "midspan": ("mid-span",),
}
# By the table that they stand in
KEYS = {
    "section": {"a": "area", "i": "inertia", "b": "width", "h": "depth"},
    "tie": {"a": "area"},
    "hanger": {"a": "area"},
}


def fold(text: object) -> str:
    """Free a word of letter case and width, stray spaces and the choice among space, - and _."""
    return _folded(str(text))


@lru_cache(maxsize=512)  # a sweep reads the same keys at every point
def _folded(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).strip().casefold()
    return re.sub(r"[\s_\-–−]+", "-", plain).rstrip("-")


def main_key(table: str, key: object) -> str:
    """Return a key's main spelling, folded: ("section", "H") gives "depth"."""
    folded = fold(key)
    return KEYS.get(table, {}).get(folded, folded)


def main_word(word: str, choices: tuple[str, ...]) -> str | None:
    """Return the choice that a word stands for, if any."""
    folded = fold(word)
    return next((c for c in choices if folded == c.casefold() or folded in WORDS.get(c, ())), None)
