"""What is recorded: each job is one command on one model."""

import hashlib
import json
import re
import shlex
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[2]
MODELS = Path(__file__).with_name("models")
EXAMPLES = ROOT / "arch_fenicsx" / "examples"
REFERENCE = ROOT / "tests" / "reference"


class Job(NamedTuple):
    name: str
    command: str
    options: list[str]
    inputs: dict[str, bytes]  # model.toml, and any saved work of a sweep
    saves: bool  # whether the files of --out are recorded
    recorder: str = ""  # a key for the recorder and the libraries

    @property
    def file_name(self) -> str:
        """Return the name of the recording, which changes with anything that the job depends on."""
        words = re.sub(r"\W+", "-", self.name).strip("-")
        return f"{words}.{hashlib.sha256(repr(self).encode()).hexdigest()[:10]}.zip"


def job_of(model: str, line: str, inputs: dict[str, bytes]) -> Job:
    """Return the job of a line such as "influence --of M --at crown --out"."""
    command, *options = [word for word in shlex.split(line) if word != "--out"]
    return Job(shlex.join([model, command, *options]), command, options, inputs, "--out" in line)


def quick_set() -> list[Job]:
    """Return the jobs of the small models in models/, and those that resume old sweeps.

    Each table there is a model, with three more keys. `run` lists its commands, `like` names an earlier model
    whose keys it starts from, and `text` gives the model file as it stands.
    """
    jobs = []
    models: dict[str, dict[str, Any]] = {}
    for file in sorted(MODELS.glob("*.toml")):
        for name, table in tomllib.loads(file.read_text(encoding="utf-8")).items():
            lines = table.pop("run", ["solve"])
            if "like" in table:
                table = models[table.pop("like")] | table
            models[name] = table
            text = table.get("text") or "\n".join(_entries(table))
            jobs += [job_of(name, line, {"model.toml": text.encode()}) for line in lines]
    for saved in sorted(REFERENCE.rglob("table.csv.saved")):
        if (model := saved.with_name("model.toml")).exists():
            files = [model, *sorted(saved.iterdir())]
            inputs = {str(file.relative_to(saved.parent)): file.read_bytes() for file in files}
            jobs.append(job_of(f"resumed/{saved.parent.name}", "sweep", inputs))
    return jobs


def full_set() -> list[Job]:
    """Return the jobs of the examples, with their files, and of the reference models."""
    jobs = []
    for file in [*sorted(EXAMPLES.glob("*.toml")), *sorted(REFERENCE.glob("*/*.toml"))]:
        inputs = {"model.toml": file.read_bytes()}
        model = tomllib.loads(file.read_text(encoding="utf-8"))
        cases = list(model.get("combinations", {}))
        cases += [load.get("case", "default") for load in model.get("load", [])]
        path = ["path", "--until", "critical"]
        if cases:
            path += ["--case", cases[0]]
        lines = ["solve", "envelope", "influence --of M --at arc=0.3", shlex.join(path)]
        if "sweep" in model:
            lines.append("sweep")
        for line in lines:
            job = job_of(f"{file.parent.name}/{file.stem}", line, inputs)
            jobs.append(job._replace(saves=file.parent == EXAMPLES))
    return jobs


def _entries(table: dict[str, Any]) -> list[str]:
    return [f"{json.dumps(key)} = {_toml(value)}" for key, value in table.items()]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_entries(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
