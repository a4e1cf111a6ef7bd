"""Warnings that a fill is given by its level, and acts on the axis. Their subjects are those keys."""

import math
from collections.abc import Iterable, Mapping

from ...errors import listed
from ...model.structure import Structure
from ...results.messages import Code, Message, warning

# A cover is given to about this share of the arc length.
PRECISION = 1e-4


def matters(
    structure: Structure, covers: Mapping[int, float], name: str, value: float, other: float
) -> Message:
    """`covers` are those that give each fill its level, by the load's index."""
    text = (
        f"The {name} is {_figure(value)} with the fill measured to the axis, which counts half the ring "
        f"twice. It is {_figure(other)} with the fill on the outer face. {_remedy(structure, covers)}"
    )
    return warning(Code.FILL_ON_THE_AXIS, text, *_keys(covers))


def not_found(structure: Structure, covers: Mapping[int, float], name: str, why: str) -> Message:
    text = (
        f"The fill is measured to the axis, and with it on the outer face no {name} was found. {why} "
        f"{_remedy(structure, covers)}"
    )
    return warning(Code.FILL_ON_THE_AXIS, text, *_keys(covers))


def without_depth(indices: Iterable[int]) -> Message:
    keys = _keys(indices)
    text = (
        "The fill is measured to the axis, which can overrate the arch. Give section.depth, and a cover in "
        f"place of {listed(keys, quoted=False)}."
    )
    return warning(Code.FILL_ON_THE_AXIS, text, *keys)


def _keys(indices: Iterable[int]) -> list[str]:
    return [f"load[{index + 1}].level" for index in indices]


def _figure(value: float) -> str:
    return "unlimited" if math.isinf(value) else f"{value:.3g}"


def _remedy(structure: Structure, covers: Mapping[int, float]) -> str:
    decimals = -math.floor(math.log10(PRECISION * structure.axis.length))
    changes = [
        f"cover = {round(cover, decimals):zg}{structure.arch.unit} in place of {key}"
        for key, cover in zip(_keys(covers), covers.values(), strict=True)
    ]
    return f"Give {listed(changes, quoted=False)}."
