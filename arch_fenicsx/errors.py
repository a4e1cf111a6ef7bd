"""The errors that users see."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class ArchError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(ArchError, ValueError):
    """An argument or a key is wrong. The message names it."""


class MechanismError(ArchError):
    """The supports and hinges leave the arch free to move."""


class AccuracyError(ArchError):
    """The accuracy asked for cannot be reached. The message says what was."""


class InstallError(ArchError, ImportError):
    """FEniCSx or its C compiler is missing."""


@contextmanager
def needs_fenicsx() -> Iterator[None]:
    """Turn a failed import of any part of FEniCSx into advice."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (error.name or "").split(".")[0] not in {"basix", "dolfinx", "ffcx", "mpi4py", "petsc4py", "ufl"}:
            raise
        raise InstallError(
            f"FEniCSx 0.11 (DOLFINx) is needed, and its module {error.name} is not installed. "
            'In a clone of arch-fenicsx, run one of:\n  pip install ".[binary]"                '
            "(Linux x86-64, Python 3.12 or later)\n  conda env create -f environment.yml\n"
            "  docker build -t arch-fenicsx ."
        ) from None


def reason(error: BaseException) -> str:
    """An error for users. This package's own explain themselves; any other is named."""
    return str(error) if isinstance(error, ArchError) else f"{type(error).__name__}: {error}"


def quote(value: object) -> str:
    """A user's value for a message: escaped, and cut short if it is long."""
    try:
        text = repr(value)
    except ValueError:  # an integer of thousands of digits
        return "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def suggest(word: str, choices: Iterable[str]) -> str:
    """The sentences that follow an unknown word: the nearest choice, then all of them if they are few."""
    known = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold()[:100], known, n=1)
    guess = f" Did you mean {known[near[0]]!r}?" if near else ""
    return guess + (f" The choices are: {', '.join(known.values())}." if 0 < len(known) <= 14 else "")
