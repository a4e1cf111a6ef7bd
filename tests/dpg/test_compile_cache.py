"""The cache of compiled code, where locks fail, files rot and compilers are missing."""

import errno
import fcntl
import os
import shutil
from pathlib import Path

import cffi
import pytest
from helpers import python

from arch_fenicsx import sweep
from arch_fenicsx.dpg.compiling import jit
from arch_fenicsx.dpg.compiling.settings import jit_settings
from arch_fenicsx.errors import InstallError
from arch_fenicsx.locks import try_lock

# Every rank is granted the lock at once, as on nodes that each have their own.
ONE_FORM = """
import fcntl
fcntl.flock = lambda *_: None
from mpi4py import MPI
from arch_fenicsx.dpg.compiling.jit import compile_forms
import basix.ufl, ufl
from dolfinx import fem, mesh
domain = ufl.Mesh(basix.ufl.element("P", "interval", 1, shape=(1,)))
x = ufl.SpatialCoordinate(domain)[0]
MPI.COMM_WORLD.Barrier()
forms = compile_forms([x * ufl.dx, x**3 * ufl.dx], "two integrals")
line = mesh.create_unit_interval(MPI.COMM_SELF, 2)
forms = [fem.forms.CompiledForm(*form, (None, None), float) for form in forms]
values = [fem.assemble_scalar(fem.create_form(form, [], line, {}, {}, {})) for form in forms]
assert abs(values[0] - 1 / 2) + abs(values[1] - 1 / 4) < 1e-14
"""


def test_ranks_that_share_no_lock_leave_a_good_cache(tmp_path):
    first = python("-c", ONE_FORM, ranks=2, XDG_CACHE_HOME=str(tmp_path))
    assert first.returncode == 0, first.stderr
    second = python("-c", ONE_FORM, XDG_CACHE_HOME=str(tmp_path))
    assert second.returncode == 0 and "compiling" not in second.stderr


SETTINGS = """
from mpi4py import MPI
from dolfinx.jit import get_options
from arch_fenicsx.dpg.compiling.settings import jit_settings
theirs = get_options()
assert jit_settings().cache_dir == theirs["cache_dir"].absolute()
assert jit_settings().cffi == {name: value for name, value in theirs.items() if name.startswith("cffi_")}
"""


def test_the_compiler_has_the_settings_of_dolfinx(tmp_path):
    Path("dolfinx").mkdir()
    Path("dolfinx/dolfinx_jit_options.json").write_text('{"cache_dir": "~/forms", "cffi_debug": true}')
    Path("dolfinx_jit_options.json").write_text('{"cache_dir": "here"}')
    run = python("-c", SETTINGS, XDG_CONFIG_HOME=str(tmp_path))
    assert run.returncode == 0, run.stderr


def test_damaged_settings_are_named():
    Path("dolfinx_jit_options.json").write_text("{")
    with pytest.raises(InstallError, match=r"dolfinx_jit_options\.json"):
        jit_settings.__wrapped__()


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    builder = cffi.FFI()
    builder.cdef("int answer(void);")
    builder.set_source("cached_answer", "int answer(void) { return 42; }")
    return Path(builder.compile(tmpdir=str(tmp_path_factory.mktemp("library"))))


@pytest.fixture
def entry(tmp_path, monkeypatch):
    folder = tmp_path / "cache" / "entry"
    monkeypatch.setattr(jit, "_folder", lambda identity: folder)
    return folder


@pytest.fixture
def compiles(library, entry, capsys):
    """Use the cached module, and say whether that took a compile."""

    def use():
        module = jit._module("answer", "it", lambda workshop: Path(shutil.copy(library, workshop)))
        assert module.lib.answer() == 42
        return "compiling it" in capsys.readouterr().err

    return use


@pytest.mark.parametrize(
    "damage",
    [lambda code: b"", lambda code: code[:5000], lambda code: code[:4096] + bytes(len(code) - 4096)],
    ids=["empty", "cut short", "zeroed"],
)
def test_a_damaged_library_is_replaced(compiles, entry, damage):
    assert compiles()
    (file,) = entry.glob("*.so")
    code = file.read_bytes()
    file.unlink()  # this process has the old file mapped
    file.write_bytes(damage(code))
    assert compiles() and not compiles() and not file.exists()


def test_a_deleted_cache_fills_again(compiles, entry):
    assert compiles()
    shutil.rmtree(entry.parent)
    assert compiles() and not compiles()


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_flock_may_be_missing(compiles, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    assert compiles() and not compiles()


def test_a_holder_of_the_lock_that_never_finishes_is_passed(compiles, entry, monkeypatch):
    monkeypatch.setattr(jit, "_PATIENCE_SECONDS", 0.1)
    entry.mkdir(parents=True)
    with try_lock(entry / "lock"):
        assert compiles()


def test_only_old_workshops_are_cleared(compiles, entry):
    for name in ("workshop-killed", "workshop-busy"):
        (entry / name).mkdir(parents=True)
    os.utime(entry / "workshop-killed", (0, 0))
    assert compiles() and [path.name for path in entry.glob("workshop-*")] == ["workshop-busy"]


def test_a_cache_that_cannot_be_made_is_done_without(compiles, entry):
    entry.parent.write_text("a file")
    assert compiles() and not compiles()


@pytest.mark.parametrize(
    "fault", [PermissionError("denied"), FileNotFoundError("gone"), cffi.VerificationError("no cc")]
)
@pytest.mark.parametrize("wrapped", [False, True])
def test_a_failed_compile_ends_a_sweep_and_is_not_saved(entry, fault, wrapped):
    def build(workshop):
        raise fault

    def point(a):
        try:
            jit._module("answer", "it", build)
        except InstallError:
            if wrapped:
                raise RuntimeError("the user's own words") from None
            raise

    with pytest.raises(Exception, match=r"Compiling it|own words"):
        sweep(point, {"a": [1, 2]}, "t.csv")
    assert not list(Path().rglob("*.jsonl")) and not Path("t.csv").exists()
