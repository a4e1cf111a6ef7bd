"""The first-order solutions of a structure's cases and combinations."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..model.structure import Structure
from ..piecewise import Array
from ..results.records import CaseRecord
from ..studies.static import Converged
from .response import Response, respond
from .stability.preload import Carried
from .summary import summarise

# Numbers in the curves of one batch of combinations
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

    def preloads(self, names: Sequence[str], factors: Array) -> dict[str, Carried]:
        return dict(zip(names, Carried.sums(self.arch, self.cases, self.converged, factors), strict=True))


def added_up(
    structure: Structure, names: list[str], factors: Array, response: Response
) -> dict[str, CaseRecord]:
    results: dict[str, CaseRecord] = {}
    batch = max(1, BATCH // response.curves.coefficients[0].size)
    for start in range(0, len(names), batch):
        part = slice(start, start + batch)
        results |= summarise(structure, names[part], response.combine(factors[part]))
    return results
