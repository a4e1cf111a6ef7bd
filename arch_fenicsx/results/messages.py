"""Warnings and notes, as the analyses return them."""

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple


class Level(Enum):
    WARNING = "what may be wrong"
    NOTE = "what was done"


class Message(NamedTuple):
    code: str
    level: Level
    subject: str | None
    text: str


def messages_of(warnings: Iterable[str], notes: Iterable[str]) -> list[Message]:
    found = [Message("", Level.WARNING, None, text) for text in warnings]
    return found + [Message("", Level.NOTE, None, text) for text in notes]


def texts(messages: Iterable[Message], level: Level) -> list[str]:
    return [message.text for message in messages if message.level is level]
