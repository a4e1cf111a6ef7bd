"""Read "one number and a unit".

Pint is given only single unit names: on a whole string it would do arithmetic, and read "0,6 m" as 6 m.
"""

import math
import re
import unicodedata
from functools import cache, lru_cache
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import quote
from ..faults import DimensionFault, Fault, UnitFault

GRAVITY = 9.80665

# Each kind of value: the units that it may be converted to, of which the first is the example.
KINDS = {
    "length": ("m",),
    "area": ("m^2",),
    "second moment of area": ("m^4",),
    "warping constant": ("m^6",),
    "force": ("kN",),
    "moment": ("kNm",),
    "force per length": ("kN/m",),
    "stress": ("GPa",),
    "force per area": ("kN/m^2",),
    "weight per volume": ("kN/m^3",),
    "bedding stiffness": ("kN/m^2",),
    "acceleration": ("m/s^2",),
    "density": ("kg/m^3",),
    "temperature change": ("K",),
    "thermal expansion coefficient": ("1/K",),
    "rotational stiffness": ("kNm/rad", "kNm"),
    "rotational stiffness per length": ("kNm/rad/m", "kNm/m"),
    "angle": ("deg",),
    "plain number": ("",),
}
# For a kind, and the kind that was given in its place
_ADVICE = {
    ("bedding stiffness", "weight per volume"): " Give the subgrade modulus times the width.",
    (
        "force per length",
        "stress",
    ): (
        " A load per area needs the width that it is carried over: multiply by it, or give a [[load]] "
        "its width."
    ),
    ("force per area", "force per length"): " Only a load per area takes a width.",
}

_NUMBER = re.compile(r"([+-]?) *((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"\s*([*/·⋅.×-]?)\s*([^\W\d]+)(?:(?:\s*(?:\^|\*\*)\s*)?([+-]?[1-9])(?![0-9]))?")
# 5 1/8, 5-1/8 and 3/8
_WITH_FRACTION = r"(?:[0-9]+[ -]+)?[0-9]+/[0-9]+"
# 65'-6", 65 ft 6 1/2 in, 65' and 3/8"
_FEET_AND_INCHES = re.compile(
    r"(?P<sign>[+-]?) *(?:(?P<feet>[0-9]+(?:\.[0-9]+)?) *(?:'(?!')|ft\.?)(?: *-(?= *[0-9]))?)? *"
    rf"(?:(?P<inches>[0-9]+(?:\.[0-9]+)?|{_WITH_FRACTION}) *(?:\"|''|in\.?))?"
)
_MIXED = re.compile(rf"(?P<sign>[+-]?) *(?P<number>{_WITH_FRACTION}) *(?P<unit>[^\W\d]+\.?)")
_MOMENT = re.compile(r"(k?N|MN|daN|kgf|tf|kip|lbf?)(m|cm|mm|ft|in)|(ft|in)(lbf?|kips?)")
_DASHES = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-") | {"º": "°", "˚": "°", "′": "'", "’": "'", "″": '"', "”": '"'}
)
# Other letter cases are understood where no prefix depends on them: mN and MN differ, but KN can only be kN.
_SPELLINGS = {name.lower(): name for name in ("kN", "kNm", "kNcm", "kPa", "GPa", "Pa", "daN", "degC", "degF")}
_SPELLINGS |= {"Mpa": "MPa", "MPA": "MPa", "MNM": "MNm", "MG": "Mg"}
_IMPERIAL = re.compile(r"\b(ft|foot|feet|in|inch|inches|yd)\b", re.IGNORECASE)


class Measured(float):
    """A number is in SI units, or as it was given if it had no unit. It remembers how it was written."""

    kind: str
    unit: str
    written: str

    @property
    def imperial(self) -> bool:
        return bool(_IMPERIAL.search(self.unit))

    def __repr__(self) -> str:
        return self.written


class Unit(NamedTuple):
    factor: float  # to SI units and radians
    dimension: Any
    names: tuple[str, ...]  # of its parts, in the registry


def measure(value: object, kind: str) -> Measured:
    """Read a value of one of the `KINDS`. An angle is given back in degrees, as a bare one is read."""
    number, unit = split(value)
    if unit:
        found = read_unit(unit, value, mass=kind == "density")
        if kind == "plain number" or all(found.dimension != read_unit(u).dimension for u in KINDS[kind]):
            raise _wrong_dimension(value, found, kind)
        if kind == "angle":
            number *= found.factor / read_unit("deg").factor
        else:
            number *= found.factor
    if not (number == 0 or 1e-40 <= abs(number) <= 1e40):
        raise Fault(
            f"{quote(value)} is out of range: a number must be finite, and 0 or from 1e-40 to 1e40 in size."
        )
    result = Measured(number)
    result.kind = kind
    result.unit = unit
    result.written = " ".join(value.split()) if isinstance(value, str) else f"{number:.12g}"
    return result


def _wrong_dimension(value: object, found: Unit, kind: str) -> UnitFault:
    kinds = (
        name for name, units in KINDS.items() if units[0] and read_unit(units[0]).dimension == found.dimension
    )
    actual = next(kinds, "")
    comparison = f"is {_a(actual)}, not" if actual else "is not"
    example = f" (such as {KINDS[kind][0]})" if KINDS[kind][0] else ""
    advice = _ADVICE.get((kind, actual), "")
    if found.dimension * read_unit("m/s^2").dimension == read_unit(KINDS[kind][0]).dimension:
        advice = " For the weight of a tonne write tf, and for that of a kilogram kgf."
    return DimensionFault(
        f"{quote(value)} has the wrong dimension: it {comparison} {_a(kind)}{example}.{advice}"
    )


def split(value: object) -> tuple[float, str]:
    """Return the number and the text of the unit, which is empty if there is none."""
    if isinstance(value, Measured):
        value = value.written if value.unit else float(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        if isinstance(value, int) and value.bit_length() > 999:  # too large for a float
            return math.inf, ""
        return float(value), ""
    if not isinstance(value, str) or len(value) > 100:
        raise UnitFault(f'{quote(value)} is not a number, or one number and a unit such as "0.6 m".')
    # Superscripts become exponents before NFKC, which would read 10³ as 103.
    text = re.sub(r"[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", value.translate(_DASHES))
    text = unicodedata.normalize("NFKC", text).translate(_DASHES).strip()
    if customary := _customary_length(" ".join(text.split()), value):
        return customary
    match = _NUMBER.fullmatch(text)
    if not match:
        raise UnitFault(f'{quote(value)} is not one number and a unit, such as "0.6 m".')
    unit = match[3]
    if re.match(r"[,'_.’]?\s*[0-9]", unit) and not re.match(r"1\s*/\s*[^\s0-9]", unit):
        raise UnitFault(
            f"{quote(value)} is ambiguous. Write one number, with a point for decimals "
            "and nothing between thousands."
        )
    return float(match[1] + match[2]), unit


def _customary_length(text: str, value: object) -> tuple[float, str] | None:
    """Read feet and inches as American drawings give them. Return None for anything else."""
    if (match := _FEET_AND_INCHES.fullmatch(text)) and (match["feet"] or match["inches"]):
        inches = _mixed_number(match["inches"] or "0", value)
        if match["feet"] and inches >= 12:
            raise UnitFault(f"{quote(value)} is ambiguous: after feet, the inches must be fewer than 12.")
        if match["feet"]:
            return _signed(float(match["feet"]) + inches / 12, match["sign"]), "ft"
        return _signed(inches, match["sign"]), "in"
    if (match := _MIXED.fullmatch(text)) and _IMPERIAL.match(match["unit"]):
        return _signed(_mixed_number(match["number"], value), match["sign"]), match["unit"]
    return None


def _signed(size: float, sign: str) -> float:
    return -size if sign == "-" else size


def _mixed_number(text: str, value: object) -> float:
    if "/" not in text:
        return float(text)
    *whole, top, bottom = map(float, re.split(r"[ /-]+", text))
    if not top < bottom:
        raise UnitFault(f"{quote(value)} is ambiguous: its fraction must be less than 1.")
    return sum(whole) + top / bottom


def scaled(value: Measured, factor: float, written: str) -> Measured:
    """Return a multiple of a value, which messages show as `written`."""
    result = Measured(value * factor)
    result.kind = value.kind
    result.unit = value.unit
    result.written = written
    return result


def unit_names(value: Measured) -> tuple[str, ...]:
    """Return the units that a value was written in, such as ("kilonewton", "meter")."""
    return read_unit(value.unit, value, mass=value.kind == "density").names if value.unit else ()


def read_unit(text: str, value: object = None, mass: bool = False) -> Unit:
    """Read a product of powers of units. `lb` is a force, unless `mass` is set."""
    try:
        return _read_unit(text, mass)
    except ValueError as error:
        raise UnitFault(f"{quote(value)} {error}.") from None


def _as_factors(text: str) -> str:
    """Rewrite a unit's degrees, abbreviations and brackets, so that it is a plain row of factors."""
    text = re.sub(r"(?:°|\bdeg(?:rees?)? )\s*([CFKcfk])\b", lambda m: " deg" + m[1].upper(), text)
    text = re.sub(r"^1\s*/|^per ", "/", text.replace("°", " deg").strip())
    # The full stop of an abbreviation; before a letter it multiplies.
    text = re.sub(r"\b(in|ft|yd|lbs?)\.(?![^\W\d])", r"\1", text, flags=re.IGNORECASE)
    text = re.sub(r"\^\(([+-]?[1-9])\)", r"^\1", text)
    # A bracket can only group the denominator.
    return re.sub(
        r"/\s*\(([^()/]+)\)$",
        lambda m: "/" + re.sub(r"\s*[·⋅]\s*|(?<!\*)\*(?!\*)|\s+", "/", m[1].strip()),
        text,
    )


@lru_cache(maxsize=256)
def _read_unit(text: str, mass: bool) -> Unit:
    text = _as_factors(text)
    registry = _registry()
    quantity = registry.Quantity(1.0)
    place = 0
    divided = False
    names: list[str] = []
    while place < len(text):
        match = _FACTOR.match(text, place)
        if not match or (place == 0 and match[1] not in ("", "/")) or (divided and match[1] != "/"):
            raise ValueError(
                'is not one number and a unit, such as "0.6 m" or "25 kN/m^3"; expressions are not read'
            )
        operator, word, power = match.groups()
        place = match.end()
        divided = operator == "/"
        sign = -1 if divided else 1
        # In a moment such as kNm^2, the power belongs to the last unit alone.
        *others, last = _names(word, mass)
        names += [*others, last]
        for name in others:
            quantity = quantity * registry.Quantity(1.0, name) ** sign
        quantity = quantity * registry.Quantity(1.0, last) ** (sign * int(power or 1))
    base = quantity.to_root_units()
    factor = float(base.magnitude) / 1000.0 ** base.dimensionality.get("[mass]", 0)
    return Unit(factor, base.dimensionality, tuple(names))


def _names(word: str, mass: bool) -> list[str]:
    """Return the registry's names for a word: two for a moment such as kNm."""
    word = _SPELLINGS.get(word) or _SPELLINGS.get(word.lower()) or word
    if match := _MOMENT.fullmatch(word):
        return [name for part in match.groups() if part for name in _names(part, mass)]
    if word.lower() in ("lb", "lbs", "pound", "pounds"):
        return ["pound_mass" if mass else "pound_force"]
    # These are valid SI, but far likelier to be a slip of the shift key that would cost a factor of 1e9.
    if (word.lower() == "mpa" and word != "MPa") or word in ("Mm", "MM", "Mn", "mn"):
        raise ValueError(f"has the unit {word!r}, whose letter case is ambiguous: write MPa, MN or mm")
    for candidate in (word, word.lower()) if len(word) > 1 or word == "M" else (word,):
        for prefix, name, suffix in _registry().parse_unit_name(candidate):
            metric = name in ("meter", "gram", "newton", "pascal", "radian") or prefix + name in (
                "kilopound_force",
                "megapsi",
            )
            if (not prefix or metric) and (not suffix or len(candidate) > 4):
                return [prefix + name]
    raise ValueError(f"has the unknown unit {word!r}")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(str(Path(__file__).with_name("units.txt")))


def _a(kind: str) -> str:
    return ("an " if kind[0] in "aeiou" else "a ") + kind
