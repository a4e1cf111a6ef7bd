"""The order in which each command gives its messages."""

from collections.abc import Iterable, Sequence

from ...errors import warn
from ...results.messages import Code, Level, Message, texts

# The codes that a command gives first. All others follow in the order of `Code`.
ENVELOPE = (
    Code.LARGE_DISPLACEMENTS,
    Code.IMPERFECTION_IS_A_TILT,
    Code.IMPERFECTION_ELSEWHERE,
    Code.WAVES_MISS_A_MODE,
    Code.LATERAL_IMPERFECTION_ELSEWHERE,
    Code.LATERAL_FORCES_UNCHECKED,
    Code.SEARCH_UNSETTLED,
    Code.NO_FACTOR_FOR_TRAFFIC,
    Code.LOW_BUCKLING_FACTOR,
    Code.LOW_LATERAL_BUCKLING_FACTOR,
    Code.SNAPPING,
    Code.STABILITY_UNCHECKED,
    Code.FACES_UNTRIED,
    Code.OPEN_ASSUMPTION,
)
PATH = (Code.DOUBTFUL_INPUT, Code.DEEP_SECTION, Code.END_OF_PATH, Code.HALF_MODEL, Code.EDITED_FORMS)
EXCEEDED = (Code.OVERLOADED, Code.DEFLECTION_ABOVE_LIMIT)


def ordered(
    messages: Iterable[Message], first: Sequence[Code] = (), inherited: Iterable[Message] = ()
) -> list[Message]:
    """Return each message once, in order. Those with one code keep their order among themselves.

    Args:
        messages: What a command found.
        first: The codes that this command gives before all others.
        inherited: The messages of an analysis that it builds on. They stay together, in their own order, and
            only a limit that is exceeded comes before them.
    """
    codes = [*first, *Code]
    own = sorted(messages, key=lambda message: codes.index(message.code))
    overloads = [message for message in own if message.code in EXCEEDED]
    return list(dict.fromkeys([*overloads, *inherited, *own]))


def announce(messages: Iterable[Message]) -> None:
    """Give each warning as a Python warning."""
    for text in texts(messages, Level.WARNING):
        warn(text)
