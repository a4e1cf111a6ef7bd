"""What `load_path` returns for a model."""

from functools import cached_property

from ... import checks
from ...numerics.piecewise import Array
from .. import json
from ..positions import part_named
from ..records import PathRecord
from .cases import Result
from .view import ViewWithMessages


class LoadPath(ViewWithMessages[PathRecord]):
    """The states of a model as one load rises from 0. The critical one is among them, and counts as stable.

    Attributes:
        case: The name of the case or combination.
        at: The x, y and s of the point whose displacements are listed.
        critical: The first critical point's "factor" and "kind", "limit" or "bifurcation". None if none was
            met.
        factor: The factor on the load, in each state.
        ux: The point's displacement to the right.
        uy: The point's displacement upward.
        stable: Whether each state is stable.
        imperfection: Its size, with the sign that gives the lower critical factor.
        imperfection_waves: If the model gives waves, the number of half waves with the least such factor.
        error_estimate: The relative error of the critical factor.
        notes: Sentences on what was done.
        warnings: Sentences on what may be wrong.
        utilisation: With a strength: the "factor" at which a utilisation first reaches 1, with its check,
            member, x and s. None if that does not happen up to the critical point.
        choice: Where a combination leaves choices, the one with the least critical factor.
    """

    _shown = (
        "case",
        "at",
        "critical",
        "imperfection",
        "error_estimate",
        "notes",
        "warnings",
        "utilisation",
        "choice",
    )

    @property
    def case(self) -> str:
        return self.record.cause.case

    @property
    def choice(self) -> dict[str, float] | None:
        return self.record.cause.choice

    @property
    def imperfection(self) -> float | None:
        return self.record.cause.imperfection

    @property
    def imperfection_waves(self) -> int | None:
        return self.record.cause.bow.waves

    @cached_property
    def at(self) -> json.Json:
        return json.place(self.record.point, self.record.structure)

    @cached_property
    def critical(self) -> json.Json | None:
        critical = self.record.critical
        return critical._asdict() if critical else None

    @property
    def factor(self) -> Array:
        return self.record.factor

    @property
    def ux(self) -> Array:
        return self.record.ux

    @property
    def uy(self) -> Array:
        return self.record.uy

    @property
    def stable(self) -> Array:
        return self.record.stable

    @property
    def error_estimate(self) -> float:
        return self.record.error_estimate

    @cached_property
    def utilisation(self) -> json.Json | None:
        return json.rating(self.record.strength_reached)

    @cached_property
    def state(self) -> Result:
        """The forces, stresses and reactions at the critical point, or else in the last state."""
        return Result(self.record.state)

    def shape(self, index: int, on: str = "arch") -> dict[str, Array]:
        """Return the shape of one member in one state.

        Args:
            index: The state's place in the lists.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux and uy.

        Raises:
            InputError: There is no such state.
        """
        index = checks.whole("index", index, -len(self.factor), len(self.factor) - 1)
        return self.record.shape(index, part_named(self.record.structure, on))

    def to_dict(self) -> json.Json:
        """Return what `arch-fenicsx path --json` prints."""
        return json.path(self.record)
