"""Rules on the shape of the source."""

import ast
import inspect
import re
from collections import Counter

import pytest
from helpers import ROOT

import arch_fenicsx

PACKAGE = ROOT / "arch_fenicsx"
LAYERS = ["numerics", "forms", "dpg", "studies", "paper", "model", "results", "analysis", "output", "sweeps"]
TREES = {
    file: ast.parse(file.read_text(encoding="utf-8"))
    for layer in LAYERS
    for file in (PACKAGE / layer).rglob("*.py")
}


def imports(file):
    """What a file takes from the package, as dotted names below it."""
    folder = file.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(TREES[file]):
        if isinstance(node, ast.ImportFrom) and node.level:
            for name in node.names:
                yield ".".join(
                    [*folder[: len(folder) + 1 - node.level], *filter(None, [node.module]), name.name]
                )


def test_each_folder_imports_only_from_those_above_it():
    for file in TREES:
        layer = file.relative_to(PACKAGE).parts[0]
        below = LAYERS[LAYERS.index(layer) + 1 :]
        assert not [name for name in imports(file) if name.split(".")[0] in below], file


def test_the_output_reads_records_and_knows_no_analysis():
    for file in TREES:
        if file.relative_to(PACKAGE).parts[0] == "output":
            assert not [name for name in imports(file) if name.split(".")[0] == "analysis"], file


def test_only_the_json_file_reads_the_dicts_of_the_json():
    for file in TREES:
        if file.relative_to(PACKAGE).parts[0] in ("output", "sweeps") and file.name != "json_file.py":
            assert not [name for name in imports(file) if name.startswith("results.json")], file


def test_the_core_knows_no_theory():
    for file in TREES:
        if file.relative_to(PACKAGE).parts[0] in ("dpg", "studies"):
            assert {name.split(".")[1] for name in imports(file) if name.startswith("forms.")} <= {
                "theory"
            }, file


def test_no_class_name_stands_twice():
    names = Counter(
        node.name for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)
    )
    assert not [name for name, count in names.items() if count > 1 and not name.startswith("_")]


def test_every_folder_is_packaged():
    listed = set(
        re.findall(r'^    "(arch_fenicsx[\w.]*)",', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)
    )
    assert listed == {"arch_fenicsx", *(".".join(file.relative_to(ROOT).parts[:-1]) for file in TREES)}


def public():
    for name in arch_fenicsx.__all__:
        thing = getattr(arch_fenicsx, name)
        yield name, thing
        for member, value in vars(thing).items() if inspect.isclass(thing) else ():
            if inspect.isfunction(value) and not member.startswith("_"):
                yield f"{name}.{member}", value


@pytest.mark.parametrize(
    ("name", "thing"), list(public()), ids=lambda value: value if isinstance(value, str) else ""
)
def test_a_public_docstring_gives_the_arguments_the_result_and_the_errors(name, thing):
    text = thing.__doc__
    if inspect.isclass(thing) and issubclass(thing, Exception):
        assert text
        return
    signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing)
    arguments = [
        each
        for each in signature.parameters
        if each not in ("args", "kwargs") and each != "self" and each[0] != "_"
    ]
    assert not [argument for argument in arguments if not re.search(rf"\b{argument}:", text)]
    if inspect.isfunction(thing) and arguments:
        assert "Returns:" in text and "Raises:" in text


def test_no_warning_counts_its_own_way_to_the_users_line():
    assert not [file for file in TREES if "stacklevel" in file.read_text(encoding="utf-8")]
