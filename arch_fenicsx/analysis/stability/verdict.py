"""What the check for buckling found, and its warnings."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from ...equals import GREATEST_SHARE, first_least
from ...model.combinations import Choice
from ...model.structure import Structure

# Below this factor, design codes ask for forces in the deformed shape.
SAFE = 10
ONLY_SYMMETRIC = "Only symmetric modes count, since an end is guided."


@dataclass(frozen=True)
class Verdict:
    """By case or combination: the factors that are below `SAFE`, and why a check could not be made."""

    low: dict[str, float] = field(default_factory=dict)
    unchecked: dict[str, str] = field(default_factory=dict)
    # Critical points of the path that come well before the buckling factor, and what happens there
    snaps: dict[str, tuple[float, str]] = field(default_factory=dict)
    # Like `low`, out of the plane
    lateral: dict[str, float] = field(default_factory=dict)

    @classmethod
    def of(cls, factors: Mapping[str, float | None]) -> "Verdict":
        return cls({name: factor for name, factor in factors.items() if factor is not None and factor < SAFE})

    def __or__(self, other: "Verdict") -> "Verdict":
        """Where both have a factor, the lower counts."""
        low, snaps = _lesser(self.low, other.low), _lesser(self.snaps, other.snaps)
        return Verdict(low, self.unchecked | other.unchecked, snaps, _lesser(self.lateral, other.lateral))

    def weakest(self, choices: Iterable[Choice]) -> "Verdict":
        """With only the least factor of each kind for each combination."""
        names = {choice.label: choice.combination.name for choice in choices}

        def least(found: dict[str, Any], factor: Callable[[Any], float] = float) -> dict[str, Any]:
            groups: dict[str, dict[str, float]] = {}
            for label, each in found.items():
                groups.setdefault(names.get(label, label), {})[label] = factor(each)
            labels = [first_least(group, GREATEST_SHARE) for group in groups.values()]
            return {label: found[label] for label in labels}

        return Verdict(least(self.low), self.unchecked, least(self.snaps, itemgetter(0)), least(self.lateral))

    @property
    def is_low(self) -> bool:
        """Whether first-order forces may be too small."""
        return bool(self.low or self.snaps or self.lateral)

    def warnings(self, structure: Structure) -> list[str]:
        if structure.model.analysis.order == 2:
            found = [_perfect_warning(name, factor, "", "analysis") for name, factor in self.low.items()]
            found += [
                _perfect_warning(name, factor, "lateral ", "lateral") for name, factor in self.lateral.items()
            ]
        else:
            found = [_warning(name, factor) for name, factor in self.low.items()]
            found += [_lateral_warning(name, factor) for name, factor in self.lateral.items()]
        sooner = {name: snap for name, snap in self.snaps.items() if snap[0] < self.low.get(name, math.inf)}
        found += [_snap_warning(name, *snap) for name, snap in sooner.items()]
        found = [only_symmetric(structure, warning) for warning in found]
        return found + [
            f"Buckling under '{name}' could not be checked. {why}" for name, why in self.unchecked.items()
        ]


def is_half(structure: Structure) -> bool:
    """Return whether an end is a plane of symmetry, which leaves out the modes that are not symmetric."""
    return any(support.type == "guided" for support in structure.supports)


def only_symmetric(structure: Structure, sentence: str) -> str:
    """Return a sentence on buckling, and after it what a guided end leaves out."""
    return f"{sentence} {ONLY_SYMMETRIC}" if is_half(structure) else sentence


def _lesser(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    return first | {name: min(value, first.get(name, value)) for name, value in second.items()}


def _perfect_warning(name: str, factor: float, kind: str, table: str) -> str:
    return (
        f"The {kind}buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, and the arch "
        f"is taken to be perfect that way. So its forces may be far too small. Set {table}.imperfection."
    )


def _lateral_warning(name: str, factor: float) -> str:
    if factor < 1:
        return (
            f"The arch buckles out of its plane under '{name}': its lateral buckling factor is "
            f"{digits_below(factor, 1)}. These results describe a state that it cannot reach."
        )
    return (
        f"The lateral buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, so the "
        "linear forces may be too small. Set order = 2 in [analysis] and an imperfection in [lateral]."
    )


def _snap_warning(name: str, factor: float, what: str) -> str:
    advice = "These results describe a state that it cannot reach."
    if factor >= 1:
        advice = "The linear forces may be too small. Set order = 2 and an imperfection in [analysis]."
    return (
        f"The arch deforms so much under '{name}' that {what} at the factor "
        f"{digits_below(factor, 1 if factor < 1 else math.inf)}, sooner than linear buckling says. {advice}"
    )


def _warning(name: str, factor: float) -> str:
    if factor < 1:
        return (
            f"The arch buckles under '{name}': its buckling factor is {digits_below(factor, 1)}. "
            "These results describe a state that it cannot reach."
        )
    return (
        f"The buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, so the linear "
        "forces may be too small. Set order = 2 and an imperfection in [analysis]."
    )


def digits_below(factor: float, bound: float) -> str:
    """Three digits, or as many as it takes to show that the factor is below a bound."""
    return next(text for count in range(3, 18) if float(text := f"{factor:.{count}g}") < bound)
