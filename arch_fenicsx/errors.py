"""The errors and warnings that users see."""

import errno
import platform
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from difflib import get_close_matches
from traceback import walk_stack


class ArchError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(ArchError, ValueError):
    """An argument or a key is wrong. The message names it."""


class MechanismError(ArchError):
    """The supports and hinges leave the arch free to move. `motion` says how, where that is known."""

    def __init__(self, *args: object, motion: str = "") -> None:
        super().__init__(*args)
        self.motion = motion


class AccuracyError(ArchError):
    """The accuracy asked for cannot be reached. The message says what was."""

    # The key that asked for it, if a model's did
    key = ""

    def __str__(self) -> str:
        return f"{self.key}: {self.args[0]}" if self.key else super().__str__()


class StabilityError(ArchError):
    """A load case cannot carry its load. The message says at what factor on it the arch gives way."""


class InstallError(ArchError, ImportError):
    """FEniCSx, its C compiler or the cache of compiled forms is missing or does not work."""


class TooLargeError(ArchError):
    """The machine ran out of memory."""


# A message names at most so many cases, ties or members.
LISTED = 5
# The release of DOLFINx and of FFCx
TESTED_FENICSX = (0, 11)
# The oldest C library on which the wheels of the extra [binary] run. scripts/python-with checks it too.
BINARY_GLIBC = (2, 34)
# This package, and those of the decorators that it uses
_NOT_THE_USER = {"arch_fenicsx", "contextlib", "functools"}
_FENICSX_MODULES = {"basix", "dolfinx", "ffcx", "mpi4py", "petsc4py", "ufl"}
# A full, failing or vanished disk, or a process out of memory or of file handles
_MACHINE_ERRNOS = {
    errno.ENOSPC,
    errno.EDQUOT,
    errno.EROFS,
    errno.EIO,
    errno.ESTALE,
    errno.ENOMEM,
    errno.EMFILE,
    errno.ENFILE,
}


def warn(message: str) -> None:
    """Give a Python warning that points to the user's line, however deep in this package it arises."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
    outside = (level for level, name in enumerate(modules, 1) if name.split(".")[0] not in _NOT_THE_USER)
    warnings.warn(message, stacklevel=next(outside, 2))


@contextmanager
def needs_fenicsx() -> Iterator[None]:
    """Turn a failed import of any part of FEniCSx into advice."""
    try:
        yield
    except ModuleNotFoundError as error:
        if (error.name or "").split(".")[0] not in _FENICSX_MODULES:
            raise
        raise InstallError(
            f"FEniCSx 0.11 (DOLFINx) is needed, and its module {error.name} is not installed. "
            'In a clone of arch-fenicsx, run one of:\n  pip install ".[binary]"                '
            "(Linux x86-64, glibc 2.34 and Python 3.12 or later)\n  conda env create -f environment.yml\n"
            f"  docker build -t arch-fenicsx .{_glibc_advice()}"
        ) from None


def _glibc_advice() -> str:
    library, version = platform.libc_ver()
    if library == "glibc" and _release(version) < BINARY_GLIBC:
        return f"\nThis machine has glibc {version}, which is too old for [binary]: use conda or Docker."
    return ""


def check_dolfinx(version: str, scalar: str) -> None:
    """Refuse a DOLFINx that cannot work, and warn of one that is newer than the one tested."""
    if _release(version) < TESTED_FENICSX or scalar != "float64":
        raise InstallError(
            f"DOLFINx 0.11 with real scalars in double precision is needed, but this is {version} with "
            f'{scalar}. In a new environment, pip install ".[binary]" brings it.'
        )
    _warn_if_untested("DOLFINx", version)


def check_ffcx(version: str) -> None:
    """Refuse an FFCx that is too old, and warn of one that is newer than the one tested."""
    if _release(version) < TESTED_FENICSX:
        raise InstallError(
            f"FEniCSx 0.11 is needed, but this is FFCx {version}. "
            'In a new environment, pip install ".[binary]" brings it.'
        )
    _warn_if_untested("FFCx", version)


def _warn_if_untested(library: str, version: str) -> None:
    if _release(version) > TESTED_FENICSX:
        # Not a Python warning: the command line shows only those that a result carries.
        print(
            f"arch-fenicsx: warning: {library} {version} is untested; only 0.11 is. "
            "Run `make test` in a clone before you trust the results.",
            file=sys.stderr,
        )


def _release(version: str) -> tuple[int, ...]:
    """The major and the minor number."""
    return tuple(int(number) for number in re.findall(r"\d+", version)[:2])


def is_machine_fault(error: BaseException) -> bool:
    """Whether the machine or the installation caused an error, so that it says nothing of the input."""
    seen: set[BaseException] = set()
    link: BaseException | None = error
    caused = True  # False once the chain passes an error that was merely being handled
    while link is not None and link not in seen:
        seen.add(link)
        failing_system = isinstance(link, OSError) and link.errno in _MACHINE_ERRNOS
        if isinstance(link, InstallError | TooLargeError) or (
            caused and (failing_system or isinstance(link, MemoryError | ImportError))
        ):
            return True
        caused = caused and link.__cause__ is not None
        link = link.__cause__ or link.__context__
    return False


def reason(error: BaseException) -> str:
    """An error for users. This package's own explain themselves; any other is named."""
    if isinstance(error, MemoryError):
        request = f" ({str(error).partition(' for an array')[0]})" if str(error) else ""
        return (
            f"The analysis ran out of memory{request}. Ask for less, such as fewer elements, cases, stations "
            "or modes, or a looser tolerance; or give the process more memory."
        )
    return str(error) if isinstance(error, ArchError) else f"{type(error).__name__}: {error}"


def quote(value: object) -> str:
    """A user's value for a message: escaped, and cut short if it is long."""
    try:
        text = repr(value)
    except ValueError:  # an integer of thousands of digits
        return "a huge number"
    return text if len(text) <= 60 else text[:57] + "..."


def counted(number: int) -> str:
    """Write a count for a message. One that is too long to read gets two digits and an exponent."""
    return f"{number:,}" if number < 10**12 else f"{Decimal(number):.1e}"


def suggest(word: str, choices: Iterable[str], few: int = 14) -> str:
    """The sentences that follow an unknown word: the nearest choice, then all of them if they are few."""
    known = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold()[:100], known, n=1)
    guess = f" Did you mean {known[near[0]]!r}?" if near else ""
    return guess + (f" The choices are: {', '.join(known.values())}." if 0 < len(known) <= few else "")


def listed(names: Sequence[str], quoted: bool = True) -> str:
    shown = ", ".join(f"'{name}'" if quoted else name for name in names[:LISTED])
    return shown if len(names) <= LISTED else f"{shown} and {len(names) - LISTED} more"
