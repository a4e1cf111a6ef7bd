"""What the public classes have in common."""

from dataclasses import FrozenInstanceError
from typing import ClassVar, Generic, TypeVar

from ..records import Record

R = TypeVar("R")
C = TypeVar("C", bound=Record)


class View(Generic[R]):
    """A record as users read it. Its attributes are found when they are first asked for, and are fixed."""

    record: R
    # The attributes that `repr` shows
    _shown: ClassVar[tuple[str, ...]] = ()

    def __init__(self, _record: R) -> None:
        vars(self)["record"] = _record

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._shown)
        return f"{type(self).__name__}({shown})"


class ViewWithMessages(View[C]):
    @property
    def warnings(self) -> list[str]:
        return self.record.warnings

    @property
    def notes(self) -> list[str]:
        return self.record.notes
