"""The command line. Each command imports what it needs, so that help and examples come at once."""

import gc
import os
import sys
import textwrap
import warnings
from collections.abc import Callable
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import arch_fenicsx

from .errors import (
    ArchError,
    InputError,
    MechanismError,
    StabilityError,
    needs_fenicsx,
    quote,
    reason,
    suggest,
)
from .progress import working

if TYPE_CHECKING:
    from .model.model import Model
    from .results.public import CommandResult

app = typer.Typer(
    help="Analysis of elastic and masonry arches and bridges. Start with: arch-fenicsx example > bridge.toml",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

EXAMPLES = Path(__file__).with_name("examples")
WARNING_WIDTH = 80
POSITIONS = 'left, right, crown, "8 m" or arc=0.25'

ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL", help="The model file (TOML).", show_default=False)
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of a summary.")]
On = Annotated[str, typer.Option(metavar="arch|deck", help="The member that the position lies on.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Also write diagrams and data files here.")]


class ExitStatus(IntEnum):
    OTHER_FAULT = 1
    FAULT_OF_THE_MODEL = 2
    FAIL = 3
    OPEN = 4


def _version(asked: bool) -> None:
    if asked:
        print(f"arch-fenicsx {arch_fenicsx.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def _examples() -> list[str]:
    return sorted(file.stem for file in EXAMPLES.glob("*.toml"))


@app.command()
def example(
    name: Annotated[
        str, typer.Argument(metavar="[NAME]", help=f"One of: {', '.join(_examples())}.")
    ] = "footbridge",
) -> None:
    """Print a commented model file to start from."""
    stem = name.strip().lower()
    if stem not in _examples():
        raise InputError(f"There is no example {quote(name)}.{suggest(name, _examples())}")
    print((EXAMPLES / f"{stem}.toml").read_text(encoding="utf-8"), end="")


@app.command()
def check(
    model: ModelFile,
    as_json: Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the JSON and a short report here.")
    ] = None,
) -> None:
    """One verdict on strength, stability and deflection: pass (status 0), fail (3) or open (4)."""
    result = _analyse(model, lambda read: arch_fenicsx.check(read), as_json, out)
    if result.verdict != "pass":
        raise typer.Exit(ExitStatus[result.verdict.upper()])


@app.command()
def solve(model: ModelFile, as_json: Json = False, out: Out = None) -> None:
    """Reactions, forces, stresses, deflections and buckling of each load case and combination."""
    _analyse(model, lambda read: arch_fenicsx.analyse(read), as_json, out)


@app.command()
def influence(
    model: ModelFile,
    of: Annotated[
        str,
        typer.Option(
            metavar="Q",
            help='Such as N, V, M, uy, stress_outer, left.fx, "tie[1]", "hanger[3]" or "support[1].fy".',
        ),
    ],
    at: Annotated[str | None, typer.Option(metavar="POSITION", help=f"{POSITIONS}.")] = None,
    on: On = "arch",
    as_json: Json = False,
    out: Out = None,
) -> None:
    """One quantity under a unit downward force that moves along the deck, or else the arch."""
    _analyse(model, lambda read: arch_fenicsx.influence(read, of, at, on), as_json, out)


@app.command()
def envelope(model: ModelFile, as_json: Json = False, out: Out = None) -> None:
    """The least and greatest values over all combinations, with the traffic where it is worst."""
    _analyse(model, lambda read: arch_fenicsx.envelope(read), as_json, out)


@app.command()
def path(
    model: ModelFile,
    case: Annotated[
        str | None, typer.Option(metavar="NAME", help="The load case or combination, if there are several.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="POSITION", help=f"{POSITIONS}. By default the crown.")
    ] = None,
    on: On = "arch",
    until: Annotated[
        str | None,
        typer.Option(metavar="critical|FACTOR", help="Where to stop. By default, past the critical point."),
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """The displacement as one case's load rises from 0, through its snap or its buckling."""
    _analyse(model, lambda read: arch_fenicsx.load_path(read, case, at, until, on=on), as_json, out)


@app.command()
def sweep(
    model: ModelFile,
    out: Annotated[
        Path, typer.Option(metavar="FILE.csv", help="The table. Work is saved beside it as it goes.")
    ],
    fresh: Annotated[bool, typer.Option("--fresh", help="Discard saved work and start afresh.")] = False,
    checks: Annotated[
        bool, typer.Option("--check", help="Give each point's verdict and weight, with its traffic.")
    ] = False,
) -> None:
    """Solve over the grid of the model's [sweep] table. Runs under mpirun, and resumes when run again."""
    with needs_fenicsx():
        from mpi4py import MPI

        from .sweeps.model_file import sweep_model

    leads = MPI.COMM_WORLD.rank == 0
    try:
        rows = sweep_model(model, out, fresh, checks)
    except (ArchError, KeyboardInterrupt) as error:  # raised on all ranks; one reports it
        if leads and isinstance(error, KeyboardInterrupt):
            _say("Interrupted. Finished points are saved: the same command does the rest.")
        raise typer.Exit(_fail(error, quietly=not leads)) from None
    if leads:
        _say(f"Wrote {len(rows)} rows to {out}.")


def _analyse(file: Path, analysis: Callable[["Model"], Any], as_json: bool, out: Path | None) -> Any:
    """Read a model, analyse it, and give the result in the ways that were asked for."""
    model = _read(file)  # before FEniCSx loads, so that a slip is reported at once
    with working("solving"), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # they are in the result, and are printed last
        result = analysis(model)
        if out is not None:
            written = _save(result, out)
    _print_result(result, as_json)
    _say_warnings(result.warnings)
    if out is not None:
        advice = "".join(f"; open {file}" for file in written if file.suffix == ".html")
        _say(f"Wrote {len(written)} files to {out}{advice}")
    return result


def _read(file: Path) -> "Model":
    """The libraries load here. All their objects stay, so the collector would look through them in vain."""
    gc.disable()
    try:
        return arch_fenicsx.read_model(file)
    finally:
        gc.enable()


def _save(result: "CommandResult", out: Path) -> list[Path]:
    """Drawing sets off the collector again and again, so FEniCSx's many objects are hidden from it."""
    gc.freeze()
    try:
        return arch_fenicsx.save(result, out)
    finally:
        # Frozen objects are never freed, and FEniCSx's bindings would report them as leaks at the exit.
        gc.unfreeze()


def _print_result(result: "CommandResult", as_json: bool) -> None:
    if as_json:
        from .output.files.json_file import write_json

        write_json(result, sys.stdout)
    else:
        from .output.terminal import show

        show(result)
    sys.stdout.flush()


def _say_warnings(texts: list[str]) -> None:
    for warning in texts:
        text = f"Warning: {warning}"
        # In a log, a warning stays on one line, where a search finds it.
        if sys.stderr.isatty():
            text = textwrap.fill(text, WARNING_WIDTH, subsequent_indent="  ")
        _say(text)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _fail(error: BaseException, quietly: bool = False) -> int:
    """Report an error, and give its exit status."""
    if not quietly and not isinstance(error, KeyboardInterrupt):
        _say(f"Error: {reason(error)}")
    if isinstance(error, InputError | MechanismError | StabilityError):
        return ExitStatus.FAULT_OF_THE_MODEL
    return ExitStatus.OTHER_FAULT


def main() -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(prog_name="arch-fenicsx")
    except Exception as error:
        if os.environ.get("ARCH_FENICSX_TRACEBACK"):
            raise
        sys.exit(_fail(error))
