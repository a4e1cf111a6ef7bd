"""The first-order solutions of a structure's cases and combinations."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..model.structure import Structure
from ..numerics.piecewise import Array
from ..results.records import CaseRecord
from ..studies.static import Converged
from .response import Response, respond
from .stability.preload import SolvedPreload
from .summary import summarise

# The curves of one batch of combinations hold so many numbers, which bounds the memory.
BATCH = 4_000_000


@dataclass(frozen=True, eq=False)
class Linear:
    """Cases that were solved together, with all bedding in contact, so that they add up."""

    arch: ScaledArch
    cases: list[LoadCase]
    converged: Converged

    @classmethod
    def solve(cls, arch: ScaledArch, cases: list[LoadCase]) -> "Linear":
        return cls(arch, cases, arch.solve(cases))

    def response(self) -> Response:
        return respond(self.arch, self.cases, self.converged)

    def preloads(self, names: Sequence[str], factors: Array) -> dict[str, SolvedPreload]:
        """Return the preload of each sum of the cases, by name. The factors are (sums, cases)."""
        return dict(
            zip(names, SolvedPreload.sums(self.arch, self.cases, self.converged, factors), strict=True)
        )


def added_up(
    structure: Structure, names: list[str], factors: Array, response: Response
) -> dict[str, CaseRecord]:
    """Return the record of each sum of a response's cases, by name. The factors are (sums, cases)."""
    records: dict[str, CaseRecord] = {}
    count = max(1, BATCH // response.curves.coefficients[0].size)
    for start in range(0, len(names), count):
        batch = slice(start, start + count)
        records |= summarise(structure, names[batch], response.combine(factors[batch]))
    return records
