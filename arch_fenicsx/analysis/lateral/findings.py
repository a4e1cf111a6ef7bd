"""What solving some cases out of the plane brings to light, besides their results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ...model.parts import Part


@dataclass(frozen=True)
class LateralFindings:
    """The cases are given by their labels."""

    # Why each case could not be checked for buckling
    unchecked: Mapping[str, str] = field(default_factory=dict)
    # The cases that have no mode to take as their imperfection
    perfect: Sequence[str] = ()
    # The cases whose imperfection lies in another member than the arch
    imperfect_elsewhere: Sequence[str] = ()
    # The members with a strength that carry a torque
    twisted: frozenset[Part] = frozenset()

    @classmethod
    def joined(cls, several: Iterable["LateralFindings"]) -> "LateralFindings":
        several = list(several)
        return cls(
            unchecked={label: why for each in several for label, why in each.unchecked.items()},
            perfect=_distinct(each.perfect for each in several),
            imperfect_elsewhere=_distinct(each.imperfect_elsewhere for each in several),
            twisted=frozenset(part for each in several for part in each.twisted),
        )


def _distinct(groups: Iterable[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(label for labels in groups for label in labels))
