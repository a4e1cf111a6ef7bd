"""What the check for buckling found, and its warnings."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# Below this factor, design codes ask for forces in the deformed shape.
SAFE = 10


@dataclass(frozen=True)
class Verdict:
    """By case or combination: the factors that are below `SAFE`, and why a check could not be made."""

    low: dict[str, float] = field(default_factory=dict)
    unchecked: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, factors: Mapping[str, float | None]) -> "Verdict":
        return cls({name: factor for name, factor in factors.items() if factor is not None and factor < SAFE})

    def __or__(self, other: "Verdict") -> "Verdict":
        return Verdict(self.low | other.low, self.unchecked | other.unchecked)

    def warnings(self) -> list[str]:
        failed = [
            f"Buckling under '{name}' could not be checked. {why}" for name, why in self.unchecked.items()
        ]
        return [_warning(name, factor) for name, factor in self.low.items()] + failed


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
