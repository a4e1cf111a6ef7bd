"""What the check for buckling and snapping found."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from ..model.combinations import Choice
from ..model.structure import Structure
from ..numerics.equals import GREATEST_SHARE, first_least
from .quantities import Plane

# Below this factor, design codes ask for forces in the deformed shape.
SAFE = 10
ONLY_SYMMETRIC = "Only symmetric modes count, since an end is guided."


class Snap(NamedTuple):
    """A critical point of the load path that comes well before the buckling factor."""

    factor: float
    what: str  # words for what happens there


Finding = TypeVar("Finding", float, Snap)


@dataclass(frozen=True)
class StabilityCheck:
    """Its findings are by the name of a case, or by the label of a combination's choice."""

    # In each plane, the factors that are below `SAFE`
    factors: Mapping[Plane, Mapping[str, float]] = field(default_factory=dict)
    snaps: Mapping[str, Snap] = field(default_factory=dict)
    # Why a check could not be made
    unchecked: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, plane: Plane, factors: Mapping[str, float | None], unchecked: Mapping[str, str] | None = None
    ) -> "StabilityCheck":
        """Return the check that these factors give. None stands for one that is high, or for none."""
        low = {label: factor for label, factor in factors.items() if factor is not None and factor < SAFE}
        return cls({plane: low}, unchecked=unchecked or {})

    def low(self, plane: Plane) -> Mapping[str, float]:
        return self.factors.get(plane, {})

    @property
    def is_low(self) -> bool:
        """Whether first-order forces may be too small."""
        return bool(self.snaps) or any(self.factors.values())

    def __or__(self, other: "StabilityCheck") -> "StabilityCheck":
        """Join two checks. Where both have a factor, the lower counts."""
        planes = dict.fromkeys([*self.factors, *other.factors])
        factors = {plane: _lesser(self.low(plane), other.low(plane)) for plane in planes}
        snaps = _lesser(self.snaps, other.snaps)
        return StabilityCheck(factors, snaps, {**self.unchecked, **other.unchecked})

    def weakest(self, choices: Iterable[Choice]) -> "StabilityCheck":
        """Return the same with only the least factor of each kind for each combination."""
        names = {choice.label: choice.combination.name for choice in choices}

        def least(factors: Mapping[str, float]) -> list[str]:
            groups: dict[str, dict[str, float]] = {}
            for label, factor in factors.items():
                groups.setdefault(names.get(label, label), {})[label] = factor
            return [first_least(group, GREATEST_SHARE) for group in groups.values()]

        factors = {plane: {label: low[label] for label in least(low)} for plane, low in self.factors.items()}
        snapping = least({label: snap.factor for label, snap in self.snaps.items()})
        return StabilityCheck(factors, {label: self.snaps[label] for label in snapping}, self.unchecked)


def _lesser(first: Mapping[str, Finding], second: Mapping[str, Finding]) -> dict[str, Finding]:
    """Return the findings of both, with the lesser where they share a label."""
    joined = dict(first)
    for label, found in second.items():
        joined[label] = min(found, first.get(label, found))
    return joined


def is_half(structure: Structure) -> bool:
    """Return whether an end is a plane of symmetry, which leaves out the modes that are not symmetric."""
    return any(support.type == "guided" for support in structure.supports)


def only_symmetric(structure: Structure, sentence: str) -> str:
    """Return a sentence on buckling, and after it what a guided end leaves out."""
    if is_half(structure):
        return f"{sentence} {ONLY_SYMMETRIC}"
    return sentence


def digits_below(factor: float, bound: float) -> str:
    """Write a factor with three digits, or with as many as it takes to show that it is below a bound."""
    return next(text for text in _ever_more_digits(factor) if float(text) < bound)


def digits_above(value: float, bound: float) -> str:
    """Write a value with three digits, or with as many as it takes to show that it is above a bound."""
    return next(text for text in _ever_more_digits(value) if float(text) > bound)


def _ever_more_digits(value: float) -> Iterable[str]:
    return (f"{value:.{count}g}" for count in range(3, 18))
