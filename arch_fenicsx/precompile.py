"""`python -m arch_fenicsx.precompile` fills the compiler's cache, so that ordinary use compiles nothing.

It runs one small job of each kind through the public interface. A new kind of analysis adds a line here.
"""

from . import DPG, Model, Problem, ReducedStrainFEM, analyse, influence, solve

# Besides the default method: those of the README and the demos
METHODS = (
    DPG(degree=0),
    DPG(degree=1),
    DPG(degree=2),
    DPG(degree=4),
    DPG(degree=1, test_norm="graph"),
    DPG(degree=1, test_norm="standard"),
    DPG(degree=1, enrichment=1, test_norm="standard"),
    ReducedStrainFEM(),
)

ARCH = {
    "arch": {"shape": "parabolic", "span": 20, "rise": 4},
    "section": {"shape": "rectangle", "width": 1, "depth": 0.5},
    "material": {"E": 3e7, "nu": 0.2, "density": 2.5},
    "supports": {"left": "pinned", "right": "pinned"},
    "load": [{"type": "point", "at": 6, "fy": -10}],
}


def precompile() -> None:
    problem = Problem(epsilon=0.1, mu=1, lam=1, supports="cc", f_w=1)
    solve(problem)
    solve(problem, order=2)
    for method in METHODS:
        solve(problem, method, mesh=8)
    analyse(Model(**ARCH))
    influence(Model(**ARCH), "left.fx")
    on_ground = ARCH | {"bedding": [{"normal": 1e3, "side": "outer"}]}
    analyse(Model(**on_ground))
    analyse(Model(**ARCH, tie=[{"area": 1e-3, "tension_only": True}]))
    analyse(Model(**ARCH, analysis={"frequencies": 1, "mass": "default", "gravity": 9.81}))
    wind = [{"type": "point", "at": 6, "fy": -10, "fz": 1}]
    analyse(Model(**ARCH | {"load": wind}, analysis={"order": 2}, lateral={"buckling": 1}))


if __name__ == "__main__":
    precompile()
