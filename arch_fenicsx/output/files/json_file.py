"""A result written as JSON, one case at a time: all those of a large model would not fit in memory."""

from itertools import islice
from json import JSONEncoder
from pathlib import Path
from typing import TextIO

from ...results import json
from ...results.public import CommandResult, Results

# The encoder gives a few characters at a time, and a write for each would be slow.
PIECES_A_WRITE = 10_000


def write_json(result: CommandResult, file: TextIO) -> None:
    """Write the JSON of `result.to_dict()`."""
    if isinstance(result, Results):
        # Each case stays a record until the encoder reaches it.
        document = json.solve(result.record, write_case=lambda case: case)
    else:
        document = result.to_dict()
    pieces = JSONEncoder(indent=1, allow_nan=False, default=json.case).iterencode(document)
    while text := "".join(islice(pieces, PIECES_A_WRITE)):
        file.write(text)
    file.write("\n")


def save_json(result: CommandResult, path: Path) -> None:
    with path.open("w", encoding="ascii") as file:
        write_json(result, file)
