"""The work that speed is compared on, in other tools.

The first three solve the clamped arch under f_u = cos x and f_w = sin x. Each returns a function from points
x to (points, values by field), so that evaluating is not timed.
A tool that has values only at its nodes gives those points instead.
"""

import numpy as np

FIELDS = ("u", "w", "theta", "n", "q", "m")


def collocation(epsilon, mu, lam, tolerance):
    """SciPy's solve_bvp on the first-order system, with its exact Jacobian."""
    from scipy.integrate import solve_bvp

    matrix = np.array(
        [
            [0, -lam, 0, epsilon**2, 0, 0],
            [lam, 0, 1, 0, mu * epsilon**2, 0],
            [0, 0, 0, 0, 0, 1],
            [0, 0, 0, 0, -lam, 0],
            [0, 0, 0, lam, 0, 0],
            [0, 0, 0, 0, -1, 0],
        ]
    )

    def rate(x, y):
        result = matrix @ y
        result[3] -= np.cos(x)
        result[4] -= np.sin(x)
        return result

    found = solve_bvp(
        rate,
        lambda left, right: np.concatenate([left[:3], right[:3]]),
        np.linspace(0, 1, 9),
        np.zeros((6, 9)),
        fun_jac=lambda x, y: np.repeat(matrix[..., None], len(x), axis=2),
        tol=tolerance,
        max_nodes=1_000_000,
    )
    return lambda x: (x, dict(zip(FIELDS, found.sol(x), strict=True)))


def straight_elements(epsilon, mu, lam, count):
    """OpenSeesPy: a polygon of Timoshenko beams with the load lumped at its corners. Gives m at the nodes."""
    from openseespy import opensees

    x = np.linspace(0, 1, count + 1)
    tangent = np.exp(1j * lam * (0.5 - x))
    corners, forces = 1j * tangent / lam, tangent * (np.cos(x) + 1j * np.sin(x)) / count
    opensees.wipe()
    opensees.model("basic", "-ndm", 2, "-ndf", 3)
    for node, corner in enumerate(corners.tolist()):
        opensees.node(node, corner.real, corner.imag)
    for node in (0, count):
        opensees.fix(node, 1, 1, 1)
    opensees.geomTransf("Linear", 1)
    section = 1.0, 1 / mu, epsilon**-2, 1.0, epsilon**-2  # E, G, A, I and the shear area
    for node in range(count):
        opensees.element("ElasticTimoshenkoBeam", node + 1, node, node + 1, *section, 1)
    opensees.timeSeries("Constant", 1)
    opensees.pattern("Plain", 1, 1)
    for node, force in enumerate(forces[1:-1].tolist(), 1):
        opensees.load(node, force.real, force.imag, 0.0)
    opensees.system("BandSPD")
    opensees.numberer("Plain")
    opensees.constraints("Plain")
    opensees.integrator("LoadControl", 1.0)
    opensees.algorithm("Linear")
    opensees.analysis("Static")
    opensees.analyze(1)
    moments = np.array([-opensees.eleForce(node + 1)[2] for node in range(count)])
    return lambda _: (x[:-1], {"m": moments})


def ngsolve_dpg(epsilon, mu, lam, count, grading=1.0):
    """NGSolve: graph-norm DPG of degree 1 as a saddle-point system, condensed. Gives m̂ at the nodes."""
    import ngsolve as ng
    from ngsolve.meshes import Make1DMesh

    mesh = Make1DMesh(count, mapping=None if grading == 1 else lambda x: x**grading)
    broken = 6 * [ng.L2(mesh, order=5)] + 6 * [ng.L2(mesh, order=1)]
    space = ng.FESpace(
        broken + 3 * [ng.H1(mesh, order=1, dirichlet="left|right")] + 3 * [ng.H1(mesh, order=1)]
    )
    for i in range(len(broken)):
        space.SetCouplingType(space.Range(i), ng.COUPLING_TYPE.LOCAL_DOF)

    def prime(z):
        return ng.grad(z)[0]

    def adjoint(z):
        du, dw, dtheta, dn, dq, dm = z[:6]
        kinematic = prime(dn) + lam * dq, prime(dq) - lam * dn, prime(dm) + dq
        axial, shear = prime(du) + lam * dw, prime(dw) - lam * du - dtheta
        return ng.CF((*kinematic, epsilon**2 * dn + axial, mu * epsilon**2 * dq + shear, dm + prime(dtheta)))

    def ultraweak(trial, test):
        pairs = zip(trial[12:], [*test[3:6], *test[:3]], strict=True)
        return ng.CF(tuple(trial[6:12])) * adjoint(test) - sum(prime(a) * b + a * prime(b) for a, b in pairs)

    trial, test = space.TnT()
    gram = adjoint(trial) * adjoint(test) + 1e-5 * ng.CF(tuple(trial[:6])) * ng.CF(tuple(test[:6]))
    matrix, load = ng.BilinearForm(space, condense=True, symmetric=True), ng.LinearForm(space)
    matrix += (gram + ultraweak(trial, test) + ultraweak(test, trial)).Compile() * ng.dx
    load += (ng.cos(ng.x) * test[0] + ng.sin(ng.x) * test[1]) * ng.dx
    matrix.Assemble()
    load.Assemble()
    unknown = ng.GridFunction(space)
    load.vec.data += matrix.harmonic_extension_trans * load.vec
    unknown.vec.data = matrix.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * load.vec
    unknown.vec.data += matrix.harmonic_extension * unknown.vec
    unknown.vec.data += matrix.inner_solve * load.vec
    moments = unknown.components[-1].vec.FV().NumPy().copy()
    return lambda _: (np.linspace(0, 1, count + 1) ** grading, {"m": moments})


def _pinned_and_clamped_circle(degrees, count, transformation):
    """OpenSeesPy: straight elements on a radius of 1, with EI = 1, EA = 1e4 and a mass of 1 per length."""
    from openseespy import opensees

    opensees.wipe()
    opensees.model("basic", "-ndm", 2, "-ndf", 3)
    corners = 1j * np.exp(1j * np.radians(degrees) * np.linspace(0.5, -0.5, count + 1))
    for node, corner in enumerate(corners.tolist()):
        opensees.node(node, corner.real, corner.imag)
    opensees.fix(0, 1, 1, 0)
    opensees.fix(count, 1, 1, 1)
    opensees.geomTransf(transformation, 1)
    section = 1e4, 1.0, 1.0  # A, E and I
    for node in range(count):
        opensees.element("elasticBeamColumn", node + 1, node, node + 1, *section, 1, "-mass", 1.0, "-cMass")
    opensees.numberer("Plain")
    opensees.constraints("Plain")
    return opensees


def straight_element_frequencies(count):
    """The first five frequencies of that arch at 120 degrees."""
    return np.sqrt(_pinned_and_clamped_circle(120, count, "Linear").eigen(5)) / (2 * np.pi)


def opensees_limit_load(count):
    """Under a force at the crown of that arch at 215 degrees, by displacement control and a parabola."""
    opensees, crown = _pinned_and_clamped_circle(215, count, "Corotational"), count // 2
    opensees.timeSeries("Linear", 1)
    opensees.pattern("Plain", 1, 1)
    opensees.load(crown, 0.0, -1.0, 0.0)
    opensees.system("BandGeneral")
    opensees.test("NormDispIncr", 1e-6, 30)
    opensees.algorithm("Newton")
    # Long steps to just before the top, which must be shorter on a finer mesh, and then short ones
    approach, factors = max(22, count // 25), []
    for steps, length in (approach, 1.12 / approach), (80, 0.001):
        opensees.integrator("DisplacementControl", crown, 2, -length)
        opensees.analysis("Static", "-noWarnings")
        for _ in range(steps):
            if opensees.analyze(1):
                raise RuntimeError("OpenSees did not converge.")
            factors.append(opensees.getLoadFactor(1))
            if len(factors) > 2 and factors[-1] < factors[-2]:
                before, top, after = factors[-3:]
                return top + (after - before) ** 2 / (8 * (2 * top - before - after))
    raise RuntimeError("OpenSees did not reach the limit load.")


BOWSTRING = {
    "arch": {"shape": "parabolic", "span": 60, "rise": 11},
    "section": {"area": 0.0675, "inertia": 5.1e-3, "shear_area": 0.035},
    "material": {"E": 2.1e8, "G": 8.1e7},
    "supports": {"left": "pinned", "right": "roller"},
    "deck": {"section": {"area": 0.1075, "inertia": 3.3e-2, "shear_area": 0.075}},
    "hanger": [{"at": list(range(6, 60, 6)), "area": 5e-3}],
    "load": [
        {"type": "distributed", "on": "deck", "direction": "y", "per": "length", "value": -60},
        {"type": "point", "on": "deck", "at": 18, "fy": -600},
    ],
}


def opensees_bowstring(count):
    """At each hanger: the deck's uy and M, and the arch's M.

    Each panel of the arch has so many straight elements. One is exact for a panel of the deck.
    """
    import openseespy.opensees as ops

    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", 1, 2.1e8)
    last = 10 * count
    for i, x in enumerate(np.linspace(0, 60, last + 1).tolist()):
        ops.node(i, x, 11 * x * (60 - x) / 900)
        if i:
            ops.element("ElasticTimoshenkoBeam", i, i - 1, i, 2.1e8, 8.1e7, 0.0675, 5.1e-3, 0.035, 1)
    deck = [0, *range(last + 1, last + 10), last]
    for panel, node in enumerate(deck[1:], 1):
        if node != last:
            ops.node(node, 6.0 * panel, 0.0)
            ops.element("Truss", last + 10 + panel, node, panel * count, 5e-3, 1)
        ops.element(
            "ElasticTimoshenkoBeam",
            last + panel,
            deck[panel - 1],
            node,
            2.1e8,
            8.1e7,
            0.1075,
            3.3e-2,
            0.075,
            1,
        )
    ops.fix(0, 1, 1, 0)
    ops.fix(last, 0, 1, 0)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", *range(last + 1, last + 11), "-type", "-beamUniform", -60.0)
    ops.load(deck[3], 0.0, -600.0, 0.0)
    ops.system("BandSPD")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    return np.array(
        [
            [ops.nodeDisp(deck[i], 2), ops.eleForce(last + i, 6), ops.eleForce(i * count, 6)]
            for i in range(1, 10)
        ]
    )
