import compileall
import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from mpi4py import MPI  # noqa: F401 (the pip build of DOLFINx imports only after it)
from threadpoolctl import threadpool_limits

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=20,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Keep to one BLAS thread, since workers share the cores, and collect less often than by default."""
    import numpy  # noqa: F401 (which loads the library)

    threadpool_limits(1)
    gc.set_threshold(20_000)


def pytest_configure():
    """Give the package its bytecode, as installing it does.

    Where Python is told to write none, each process that a test starts would compile all the source again.
    """
    for folder in ("arch_fenicsx", "forms"):
        compileall.compile_dir(Path(__file__).parents[1] / folder, quiet=2)


@pytest.fixture(autouse=True)
def _work_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def few_sections(monkeypatch):
    """Give an envelope 11 even sections a member. Its time grows with them, and its method stays."""
    from arch_fenicsx.analysis.traffic import members

    monkeypatch.setattr(members, "SAMPLING", members.Sampling(sections=11))
