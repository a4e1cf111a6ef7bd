"""Record the jobs on standard input, each as a zip file in the given folder.

Only the command line and what the manual shows are used, so that any version can be recorded. Attributes are
listed here and not discovered, since a new one changes no behaviour.
"""

import base64
import copy
import gc
import io
import json
import os
import pickle
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any
from unittest import mock
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from jobs import Job

import arch_fenicsx
from arch_fenicsx.cli import main as command_line

FUNCTIONS = {"solve": "analyse", "envelope": "envelope", "influence": "influence", "path": "load_path"}
ATTRIBUTES = {
    "Results": "warnings notes utilisation frequencies",
    "Result": "name reactions stations extremes error_estimate equilibrium ties hangers supports buckling "
    "buckling_note critical_force imperfection amplification utilisation choice",
    "Envelope": "reactions stations along extremes error_estimate warnings notes ties hangers supports "
    "utilisation rating buckling buckling_note",
    "InfluenceLine": "of at x s value extremes error_estimate warnings notes",
    "LoadPath": "case at critical factor ux uy stable imperfection error_estimate notes warnings utilisation "
    "choice",
}
POSITIONS = ("left", "right", {"arc": 0.37}, "midspan", 1, "nowhere")
MEMBERS = ("arch", "deck", "column[1]", "nothing")
POINTS = 9
FLOAT = re.compile(r"-?\d+(\.\d+)?e[-+]\d+|-?\d+\.\d+")
# How often a sweep reports its progress, and the time left, depend on the clock.
PROGRESS = re.compile(rb"sweep: \d+/\d+ points.*\n")
RANDOM_ID = re.compile(rb'(?<="id": ")\w+')


class Once:
    """Runs an analysis at the first call, and repeats its outcome at the others.

    The summary, the JSON and the Python result then cost one analysis and not three.
    """

    def __init__(self, analysis: Callable[..., Any]) -> None:
        self.analysis = analysis
        self.result: Any = None
        self.error: Exception | None = None
        self.issued: list[warnings.WarningMessage] = []

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if self.result is None and self.error is None:
            with warnings.catch_warnings(record=True) as self.issued:
                warnings.simplefilter("always", UserWarning)
                try:
                    self.result = self.analysis(*arguments, **options)
                except Exception as error:
                    self.error = error
        if self.error:
            raise self.error
        return self.result


def plain(value: Any) -> Any:
    """Return the value for JSON, with the type of whatever is not one of JSON's own."""
    if value is None or type(value) in (float, int, str, bool):
        return value
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [plain(each) for each in value]
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple):
        return {"<tuple>": plain(list(value))}
    if isinstance(value, np.ndarray | np.generic):
        return {f"<{type(value).__name__} of {value.dtype}>": value.tolist()}
    return f"<{type(value).__name__}>"


def attempt(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Return what the call gives, or a description of what it raises."""
    try:
        return function(*arguments, **options)
    except Exception as error:
        public = [kind.__name__ for kind in type(error).__mro__ if _is_public(kind)]
        return {"<raises>": public, "<message>": str(error)}


def _is_public(kind: type) -> bool:
    return kind.__module__ == "builtins" or kind.__name__ in arch_fenicsx.__all__


def attributes(subject: Any, kind: str) -> dict[str, Any]:
    found = {name: attempt(getattr, subject, name) for name in ATTRIBUTES[kind].split()}
    found["<class>"] = isinstance(subject, getattr(arch_fenicsx, kind))
    found["<repr>"] = FLOAT.sub("#", repr(subject))  # The numbers are compared as attributes.
    found["<no diagram>"] = attempt(arch_fenicsx.plot, subject, "buckling[99]")
    return found


def keyed(subject: Any) -> Any:
    """Describe `deck`, a column or `lateral`, whose keys are attributes too."""
    if subject is None:
        return None
    return {
        "<keys>": subject,
        "<as attributes>": [
            attempt(lambda key: getattr(subject, key) == subject[key], key) for key in subject
        ],
        "<has any attribute>": hasattr(subject, "nothing"),
        "<repr is a dict's>": repr(subject) == repr(dict(subject)),
    }


def curves(member: Any) -> dict[str, Any]:
    return {
        "at()": [attempt(member.at, position) for position in POSITIONS],
        "along()": [attempt(member.along, count) for count in (POINTS, 0)],
    }


def modes(subject: Any) -> dict[str, Any]:
    found = [attempt(subject.mode, 1, POINTS, on=member) for member in MEMBERS]
    return {"mode()": [*found, attempt(subject.mode, 2, POINTS), attempt(subject.mode, 99)]}


def of_case(case: Any) -> dict[str, Any]:
    found = attributes(case, "Result") | curves(case) | modes(case)
    found["columns"] = [keyed(column) | curves(column) for column in case.columns]
    found["deck"] = case.deck and keyed(case.deck) | curves(case.deck)
    found["lateral"] = case.lateral and keyed(case.lateral) | curves(case.lateral) | modes(case.lateral)
    found["<to_dict>"] = list(case.to_dict())
    return found


def of_results(results: Any) -> dict[str, Any]:
    found = attributes(results, "Results") | modes(results)
    found["lateral"] = keyed(results.lateral)
    found["results"] = {name: of_case(case) for name, case in results.items()}
    found["<no such mode>"] = attempt(arch_fenicsx.plot, results, "frequency[99]")
    found["<cannot save>"] = attempt(arch_fenicsx.save, "text", "out")
    found["<unknown case>"] = [attempt(results.__getitem__, "nothing"), "nothing" in results, len(results)]
    found["<other letter case>"] = attempt(lambda: results[next(iter(results)).upper()].name)
    return found


def of_envelope(envelope: Any) -> dict[str, Any]:
    found = attributes(envelope, "Envelope")
    found["deck"] = keyed(envelope.deck)
    found["columns"] = [keyed(column) for column in envelope.columns]
    found["lateral"] = keyed(envelope.lateral)
    found["results"] = envelope.results.to_dict()
    return found


def of_line(line: Any) -> dict[str, Any]:
    return attributes(line, "InfluenceLine")


def of_path(path: Any) -> dict[str, Any]:
    found = attributes(path, "LoadPath")
    found["state"] = of_case(path.state)
    found["shape()"] = [attempt(path.shape, -1, on=member) for member in MEMBERS] + [
        attempt(path.shape, 9999)
    ]
    return found


DESCRIPTIONS = {"solve": of_results, "envelope": of_envelope, "influence": of_line, "path": of_path}


def plot_default(result: Any) -> None:
    """Draw the default diagram with Matplotlib's own renderer, beside the files of --out."""
    arch_fenicsx.plot(result).savefig("out/plot().png")


def in_python(job: Job, analysis: Once) -> dict[str, Any]:
    """Describe the result, as a program sees it."""
    names = [option.removeprefix("--") for option in job.options[::2]]
    options = dict(zip(names, job.options[1::2], strict=True))
    result = analysis(arch_fenicsx.read_model("model.toml"), **options)
    document = result.to_dict()
    found = DESCRIPTIONS[job.command](result)
    found["to_dict()"] = document
    found["<issued>"] = [
        [issubclass(each.category, UserWarning), str(each.message)] for each in analysis.issued
    ]
    found["<deep copy>"] = attempt(lambda: copy.deepcopy(result).to_dict() == document)
    if job.saves:
        found["<plotted>"] = attempt(plot_default, result)
    return found


def run(*arguments: str) -> tuple[bytes, bytes]:
    """Run the command line. Return its output, and its messages with its exit status."""
    output = io.StringIO()
    messages = io.StringIO()
    status: Any = 0
    sys.argv = ["arch-fenicsx", *arguments]
    with redirect_stdout(output), redirect_stderr(messages), warnings.catch_warnings():
        try:
            command_line()
        except SystemExit as stop:
            status = stop.code
    return output.getvalue().encode(), f"{messages.getvalue()}Exit status: {status}\n".encode()


def saved_files() -> dict[str, bytes]:
    """Return the files of --out. A report names its pictures, which are compared by themselves."""
    files = {file.as_posix(): file.read_bytes() for file in sorted(Path("out").glob("*"))}
    pictures: dict[bytes, bytes] = {}
    for name, content in files.items():
        if name.endswith(".png"):
            pictures.setdefault(base64.b64encode(content), name.encode())
    for name in files:
        if name.endswith(".html"):
            embedded = rb"(?<=data:image/png;base64,)[\w+/=]+"
            files[name] = re.sub(embedded, lambda match: pictures.get(match[0], match[0]), files[name])
    return files


def record_analysis(job: Job) -> dict[str, bytes]:
    records = {}
    command = [job.command, "model.toml", *job.options]
    analysis = Once(getattr(arch_fenicsx, FUNCTIONS[job.command]))
    with mock.patch.object(arch_fenicsx, FUNCTIONS[job.command], analysis):
        records["summary.txt"], records["messages.txt"] = run(*command)
        if job.saves:
            command += ["--out", "out"]
        records["printed.json"], records["messages-with-json.txt"] = run(*command, "--json")
    records["python.json"] = json.dumps(plain(attempt(in_python, job, analysis))).encode()
    return records | saved_files()


def record_sweep(job: Job) -> dict[str, bytes]:
    """Run the sweep twice. The second time it finds its saved work."""
    records = {}
    for turn in ("first", "again"):
        output, messages = run("sweep", "model.toml", "--out", "table.csv", *job.options)
        messages = PROGRESS.sub(b"", messages).replace(os.fsencode(Path.cwd()), b".")
        records[f"{turn}.txt"] = output + messages
        for file in (Path("table.csv"), Path("table.csv.saved/sweep.json")):
            if file.exists():
                records[f"{turn}/{file}"] = RANDOM_ID.sub(b"", file.read_bytes())
    return records


def record(job: Job, target: Path) -> None:
    start = time.process_time()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for name, content in job.inputs.items():
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_bytes(content)
        records = record_sweep(job) if job.command == "sweep" else record_analysis(job)
    unfinished = target.with_suffix(".part")
    with ZipFile(unfinished, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in records.items():
            archive.writestr(name, content)
        archive.comment = f"{time.process_time() - start:.2f} s of CPU".encode()
    unfinished.replace(target)


def main() -> None:
    if not Path(arch_fenicsx.__file__).is_relative_to(os.environ["PYTHONPATH"]):
        sys.exit(f"Error: Python imports {arch_fenicsx.__file__}, and not the version to be recorded.")
    folder = Path(sys.argv[1])
    for job in pickle.load(sys.stdin.buffer):
        record(job, folder / job.file_name)
    gc.unfreeze()  # --out freezes the collector, and Basix would report its objects as leaked.
    print(f"Recorded in {time.process_time():.0f} s of CPU.")


if __name__ == "__main__":
    main()
