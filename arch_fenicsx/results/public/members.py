"""Parts of the JSON whose keys are attributes too."""

from typing import Any

from ...numerics.piecewise import Array
from .. import json
from ..modes import Buckling, mode_along
from ..planes import CasePlane, MemberCurves
from ..positions import Where


class JsonView(dict[str, Any]):
    """A dict of the JSON, in which both `lateral["braces"]` and `lateral.braces` work."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


class MemberView(JsonView):
    """The `stations` and the `extremes` of the deck or a column, in one case."""

    def __init__(self, member: MemberCurves, keys: json.Json | None = None) -> None:
        super().__init__(keys or json.member(member))
        self._member = member

    def at(self, position: Where) -> json.Json:
        """Return the station at any position on it."""
        return json.station(self._member.at(position))

    def along(self, count: int = 201) -> dict[str, Array]:
        """Return x, y, s and every quantity at even points, at the extremes, and on both sides of jumps."""
        return self._member.along(count)


class LateralView(MemberView):
    """The arch's `stations` and `extremes`, the `braces`, and where they apply `buckling` and `columns`."""

    def __init__(self, plane: CasePlane, buckling: Buckling | None) -> None:
        super().__init__(plane.arch, json.lateral_case(plane, buckling))
        if plane.columns:
            self["columns"] = [MemberView(column) for column in plane.columns]
        self._modes = buckling.modes if buckling else ()

    def mode(self, number: int = 1, count: int = 201, on: str = "arch") -> dict[str, Array]:
        """Return x, y, s, uz and the twist along a buckling mode."""
        return mode_along(self._modes, number, count, "lateral.buckling", on)
