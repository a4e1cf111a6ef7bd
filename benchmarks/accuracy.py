"""The figures of docs/verification.md on the scaled problem: test norms, and true errors."""

from timing import report  # isort: skip

import itertools

import numpy as np
from numpy.polynomial import legendre

from arch_fenicsx import DPG, AccuracyError, Exact, Problem, solve

FIELDS = ("u", "w", "theta", "n", "q", "m")


def over_best(solution, exact):
    """The worst field's L2 error over that of the best polynomial. Errors below 1e-9 do not count."""
    points, weights = legendre.leggauss(20)
    x = solution.nodes[:-1, None] + np.diff(solution.nodes)[:, None] * (points + 1) / 2
    basis = legendre.legvander(points, solution.degree)
    project = (basis * weights[:, None] * (np.arange(solution.degree + 1) + 0.5)) @ basis.T
    ratios = [0]
    for name in FIELDS:
        true = exact.evaluate(name, x)
        parts = np.array([solution.evaluate(name, x) - true, true @ project - true, true])
        error, best, norm = np.sqrt((parts**2 @ weights).sum(axis=1))
        ratios.append(error / best if error > 1e-9 * norm else 0)
    return max(ratios)


for angles in ([0.2, 1, 3, 6.2], [0.003], [0]):
    worst = dict.fromkeys(("standard", "graph", "balanced"), 0)
    for lam, epsilon, supports in itertools.product(
        angles, [1e-6, 1e-4, 1e-2, 0.1], ["cc", "pp", "cs", "fc"]
    ):
        problem = Problem(epsilon, 3, lam, supports, f_u=np.cos, f_w=np.sin)
        exact = solve(problem, Exact())
        for norm, (degree, count) in itertools.product(worst, [(1, 12), (4, 5)]):
            worst[norm] = max(
                worst[norm], over_best(solve(problem, DPG(degree, test_norm=norm), mesh=count), exact)
            )
    ratios = ", ".join(f"{norm} {ratio:.3g}" for norm, ratio in worst.items())
    report(
        f"Error over the best, λ in {angles}", ratios, "  balanced at most 1.05", worst["balanced"] <= 1.05
    )

rng, shares, refused = np.random.default_rng(0), [], 0
for _ in range(400):
    c, tolerance = rng.uniform(0.02, 0.98), 10.0 ** -rng.integers(3, 11)
    loads = [np.sin, lambda x, c=c: np.abs(x - c), lambda x, c=c: x > c, lambda x, c=c: np.abs(x - c) < 0.005]
    supports = str(rng.choice(["cc", "pp", "cs", "fc", "cd", "pr"]))
    problem = Problem(
        10 ** rng.uniform(-6, -1), 3, rng.choice([0, 0.003, 1, 3, 6.2]), supports, np.cos, rng.choice(loads)
    )
    try:
        solution, exact = solve(problem, tolerance=tolerance), solve(problem, Exact())
    except AccuracyError:
        refused += 1
        continue
    x = np.union1d(np.linspace(0, 1, 2001), solution.nodes)
    pairs = [(solution.evaluate(name, x), exact.evaluate(name, x)) for name in FIELDS]
    shares.append(max(np.abs(found - true).max() / np.abs(true).max() for found, true in pairs) / tolerance)
report(
    "True error over tolerance, 400 random problems",
    f"at most {max(shares):.1e}; {refused} refused",
    "at most 1",
    max(shares) <= 1,
)
