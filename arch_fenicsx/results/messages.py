"""Warnings and notes, as the analyses return them. Their text is in `analysis/messages/`."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from ..model.elements import ElementId


class Level(Enum):
    WARNING = "what may be wrong"
    NOTE = "what was done"


class Code(Enum):
    """What a message is about. `solve` gives its messages in this order."""

    # Warnings
    OVERLOADED = auto()
    DEFLECTION_ABOVE_LIMIT = auto()
    COLLAPSES = auto()
    SLIDING_GOVERNS = auto()
    FEW_MECHANISMS = auto()
    MASONRY_AS_ELASTIC = auto()
    DOUBTFUL_INPUT = auto()
    DEEP_SECTION = auto()
    IDLE_SUPPORT_MOVEMENT = auto()
    LARGE_DISPLACEMENTS = auto()
    IMPERFECTION_IS_A_TILT = auto()
    IMPERFECTION_ELSEWHERE = auto()
    WAVES_MISS_A_MODE = auto()
    EDITED_FORMS = auto()
    LATERAL_IMPERFECTION_ELSEWHERE = auto()
    LATERAL_FORCES_UNCHECKED = auto()
    LARGE_LATERAL_DISPLACEMENTS = auto()
    FACES_UNTRIED = auto()
    OPEN_ASSUMPTION = auto()
    FILL_ON_THE_AXIS = auto()
    LOW_BUCKLING_FACTOR = auto()
    LOW_LATERAL_BUCKLING_FACTOR = auto()
    SNAPPING = auto()
    STABILITY_UNCHECKED = auto()
    UTILISATION_WITHOUT_STABILITY = auto()
    HALF_MODEL = auto()
    BARS_IN_COMPRESSION = auto()
    CASE_LEFT_OUT = auto()
    LOAD_WITHOUT_MASS = auto()
    NEGATIVE_MASS = auto()
    FEW_FREQUENCIES = auto()
    UNLOADED_CONTACT = auto()
    FEW_LATERAL_FREQUENCIES = auto()
    ROUND_OFF = auto()
    NO_LOADS = auto()
    SEARCH_UNSETTLED = auto()
    NO_FACTOR_FOR_TRAFFIC = auto()
    PATH_WITHOUT_LATERAL_FORCES = auto()
    PATH_BUCKLES_LATERALLY = auto()
    TRAFFIC_LEFT_OUT = auto()

    # A warning or a note
    END_OF_PATH = auto()

    # Notes
    SCOPE_OF_MASONRY = auto()
    NO_IMPERFECTION = auto()
    IMPERFECTION_IS_ONE_MODE = auto()
    NO_MODE_FOR_IMPERFECTION = auto()
    IMPERFECTION_IS_A_LATER_MODE = auto()
    NO_LATERAL_IMPERFECTION = auto()
    NO_MODE_FOR_LATERAL_IMPERFECTION = auto()
    FIRST_ORDER_PRELOAD = auto()
    WARPING_LEFT_OUT = auto()
    VIBRATING_MASS = auto()
    SCOPE_OF_LOAD = auto()
    GROUND_KEEPS_HOLDING = auto()
    BARS_STAY_TAUT = auto()
    ONLY_SYMMETRIC_MODES = auto()
    SOME_CHOICES_CHECKED = auto()
    SCOPE_OF_STRENGTH = auto()
    ONE_CHOICE_SHOWN = auto()
    PLACEMENTS_SEARCHED = auto()
    BUCKLING_PROVEN = auto()
    BUCKLING_SEARCHED = auto()
    BUCKLING_FACTOR_JUMPS = auto()
    LATERAL_BUCKLING_SEARCHED = auto()
    SOME_LATERAL_PLACEMENTS = auto()
    LATERAL_FORCES_OF_ANY_PLACEMENT = auto()
    RATING_OF_STRENGTH = auto()
    INFLUENCE_IS_LINEAR = auto()
    PATH_STAYS_IN_PLANE = auto()


class Message(NamedTuple):
    """A warning or a note. Code reads its `code` and its `subject`, and only people read its `text`."""

    code: Code
    level: Level
    # What the text names: the labels of cases, elements, or keys of the model. It may be empty.
    subject: tuple[str | ElementId, ...]
    text: str


def warning(code: Code, text: str, *subject: str | ElementId) -> Message:
    return Message(code, Level.WARNING, subject, text)


def note(code: Code, text: str, *subject: str | ElementId) -> Message:
    return Message(code, Level.NOTE, subject, text)


def texts(messages: Iterable[Message], level: Level) -> list[str]:
    return [message.text for message in messages if message.level is level]
