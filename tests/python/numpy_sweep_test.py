"""Every public function of NumPy, on counted arrays and on floats.

A call gives the floats' value in counted numbers, or raises a TypeError that names it and says
what to write. The machine is strict, so a constant that NumPy rounds to 53 bits is caught too.
"""
import contextlib
import io
import os
import tempfile
import unittest
import warnings

import numpy as np

from smale17 import bss

MODULES = (np, np.linalg, np.fft, np.emath, np.lib.stride_tricks)
# v and w are vectors, p is a positive one, a and b are square matrices, s is positive definite,
# r is 4 by 3, t is a stack of matrices, x is a number, and k is a mask.
ARGUMENTS = """v | p | a | s | r | t | x | v, w | p, p | a, b | a, v | v, x | x, v | t, t
    | v, 2 | a, 1 | a, -1 | a, 0 | v, 0.25 | v, [2, 0] | k, v, w
    | k, v, 0 | k, v | v, -1, 1 | v, 1, x | v, k, [1, 2] | v, [1], 5 | a, 0, 1 | x, 3, 5
    | a, axis=0 | r, axis=1 | v, [0.5, 1, 2, 4] | v, v * 1 | a, np.inf | v, np.inf
    | v, 6 | v, 3""".split("|")
SPECIAL = {
    "einsum": ["'ij,j', a, v", "'ii', a"], "select": ["[k], [v]"], "choose": ["k * 1, [v, w]"],
    "apply_along_axis": ["np.sum, 0, a", "np.argmax, 0, a.real"], "block": ["[[a, b], [b, a]]"],
    "apply_over_axes": ["np.sum, a, [0, 1]"], "piecewise": ["v, [k], [np.square, 3]"],
    "pad": [f"v, 2, {mode!r}" for mode in ("edge", "mean", "wrap", "reflect", "maximum")],
    "average": ["v, weights=[1, 2, 3, 4]", "v, weights=p"], "percentile": ["v, 30", "a, [10, 50]"],
    "qr": ["r, 'complete'", "r.T", "r, 'r'", "np.triu(a)"], "cholesky": ["s, upper=True"],
    "norm": ["a, keepdims=True", "t, axis=(1, 2)", "t, 1, (2, 0)", "a, -np.inf", "a, 'fro'"],
    "fft": ["v, norm='ortho'", "v, 12, norm='forward'", "v, 1"], "ifft": ["r, 5, 0, 'ortho'"],
    "var": ["v, ddof=1"], "unique": ["v.real, return_index=True, return_counts=True"],
    "reshape": ["v, (2, 2)"], "broadcast_to": ["v, (2, 4)"], "take_along_axis": ["v, k * 1, 0"],
    "put_along_axis": ["v, np.array([1]), 7, 0"], "solve": ["t, t", "t, v", "np.eye(4), v"],
    "cross": ["v[:3], w[:3]"], "trapz": ["v, dx=0.1"], "trapezoid": ["v, dx=0.1"]}
# NumPy looks into a list for these alone.
SPECIAL.update({name: ["[v, w]", "[a, b, a]"] for name in """column_stack concatenate dstack hstack
    multi_dot stack vstack""".split()})
# These tell of the array's memory or type, print it, leave its entries undefined, or hand back a
# plain argument.
NOT_OF_VALUES = set("""array2string array_repr array_str can_cast einsum_path empty_like
    histogram histogram2d histogram_bin_edges histogramdd ix_ matrix_rank min_scalar_type
    result_type""".split())
# These give indices or sizes, with or without numbers.
GIVE_INDICES = set("""apply_along_axis argmax argmin argpartition argsort argwhere count_nonzero
    diag_indices_from digitize flatnonzero intersect1d lexsort nanargmax nanargmin ndim nonzero
    searchsorted shape size tril_indices_from triu_indices_from unique unique_all unique_counts
    unique_inverse""".split())
# The order of what these give is not defined.
UNORDERED = {"argpartition", "partition", "unique_values"}
MUST_WORK = set("""abs add allclose append argmax argsort average block ceil cholesky clip
    concatenate conj convolve copy correlate cos cross cumprod cumsum det diag diagflat diff divide
    dot exp fft fill_diagonal floor full_like hstack hypot ifft imag inner insert inv isclose
    iscomplex iscomplexobj isfinite isnan isreal kron linspace log matmul matrix_power max maximum
    mean median multi_dot norm ones_like outer pad percentile polyval power prod qr real roll sign
    sin solve sort sqrt stack std sum tensordot trace tril triu unique vander var vdot where
    zeros_like""".split())


def inputs(is_complex):
    rng = np.random.default_rng(5)

    def draw(*shape):
        eighths = rng.permutation(np.r_[-40:0, 1:41])[:2 * int(np.prod(shape))].reshape(2, *shape)
        return (eighths[0] + 1j * eighths[1]) / 8 if is_complex else eighths[0] / 8

    a = draw(4, 4)
    return {"v": draw(4), "w": draw(4), "p": abs(draw(4).real), "a": a, "b": draw(4, 4),
            "s": a @ a.conj().T, "r": draw(4, 3), "t": draw(2, 4, 4), "x": draw(1)[0]}


def public_functions():
    """Those that NumPy lets an array take over."""
    for module in MODULES:
        for name in dir(module):
            function = getattr(module, name)
            if not name.startswith("_") and (isinstance(function, np.ufunc)
                                             or hasattr(function, "_implementation")):
                yield name, function


class Sweep(unittest.TestCase):
    def setUp(self):
        stack = contextlib.ExitStack()
        self.addCleanup(stack.close)
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore")
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.callback(os.chdir, os.getcwd())
        os.chdir(folder)

    def same(self, got, wanted, name):
        if wanted is None or isinstance(wanted, (tuple, list)):
            self.assertEqual(got is None, wanted is None)
            self.assertEqual(len(got or ()), len(wanted or ()))
            for pair in zip(got or (), wanted or ()):
                self.same(*pair, name)
            return
        wanted = np.asarray(wanted)
        if name != "diagflat":  # of a float it gives no matrix
            self.assertEqual(np.shape(got), wanted.shape)
        entries = np.asarray(got).ravel().tolist()
        if wanted.dtype.kind == "b" or (wanted.dtype.kind in "iu" and name in GIVE_INDICES):
            self.assertTrue(all(type(entry) in (bool, int) for entry in entries), entries)
        else:
            self.assertTrue(all(type(entry) in (bss.Real, bss.Complex) for entry in entries), got)
            self.assertIsNot(type(got), np.ndarray, "what is done with it next is not seen")
        values = np.array(list(map(complex, bss.read_out(entries))))
        order = np.sort if name in UNORDERED else np.ravel
        np.testing.assert_allclose(order(values), order(wanted.ravel()), rtol=1e-10, atol=1e-10)

    def holds(self, name, call, plain, machine, names):
        """Whether the call gave a value."""
        def run(load):
            given = {key: load(value.copy()) for key, value in plain.items()}
            result = eval(call, {**names, "np": np, "k": np.arange(4) % 2 == 0}, given)
            return result, list(given.values())

        try:
            wanted, left = run(lambda value: value)
        except Exception:
            return False
        try:
            got, ours = run(lambda value: machine.array(value)[()])
        except (TypeError, ValueError, bss.Fault) as error:
            if name == "histogramdd":  # it iterates over a number before it asks
                return False
            if isinstance(error, TypeError):
                self.assertRegex(str(error), r"np\.\w+|bss\.")
                self.assertRegex(str(error), "read_out|like=")
            else:  # the machine has no infinity and no NaN
                self.assertTrue("inf" in call or not np.isfinite(wanted).all(), error)
            return False
        if name not in NOT_OF_VALUES:
            self.same(got, wanted, "nonzero" if name == "where" and "," not in call else name)
            self.same(ours, left, "")  # what it wrote into its arguments, or did not
        return True

    def test_functions(self):
        worked = set()
        for is_complex in (False, True):
            plain = inputs(is_complex)
            with bss.Machine(strict=True) as machine:
                for name, function in public_functions():
                    for arguments in ARGUMENTS + SPECIAL.get(name, []):
                        call = f"f({arguments.strip()})"
                        used = {key: plain[key] for key in compile(call, "", "eval").co_names
                                if key in plain}
                        with self.subTest(f"{name}{call[1:]}", is_complex=is_complex):
                            if self.holds(name, call, used, machine, {"f": function}):
                                worked.add(name)
        self.assertEqual(MUST_WORK - worked, set())

    def test_methods_and_makers(self):
        calls = """a.T; a.real; a.imag; x.imag; a.conj(); a.sum(0); a.mean(1); v.var(); a.std(0)
            v.prod(); a.cumsum(); a.trace(); a.dot(v); a.dot(b); a.diagonal(); a.copy(); v.repeat(2)
            a.real.max(0); a.real.clip(0, 1); a.real.clip(0, np.inf); v.any(); a.all(0); v[:0].sum()
            a.fill(2); a.put([1], [3]); a.flat[::5]; a.flat.__setitem__(slice(0, 16, 5), 1)
            a.__setitem__(0, [1, 2, 3, 4]); a.__setitem__((1, 1), 0); v.__setitem__(k, 0.5)
            setattr(a, 'flat', 3); setattr(v, 'real', 1); a == a; v != w
            np.add.outer(v, w); np.add.at(v, [0, 0], 1); np.maximum.accumulate(p); -a; a ** 3
            np.add.reduceat(v, [0, 2]); np.add(v, 1, out=w, where=k); np.sum(a, 0, out=v); v * k
            np.ones(4) * x; x / np.arange(1, 5); np.float32(2) * x; np.eye(4) @ a; v[:0] @ w[:0]
            np.vectorize(lambda y: y * y)(v); np.eye(3, like=a); np.zeros((2, 3), like=a)
            np.ones(2, dtype=complex, like=a); np.full(2, x, like=a); np.arange(3.0, like=a)
            np.identity(2, like=a); np.tri(3, like=a); np.array([1.5, 2], like=a)
            x ** np.arange(3); a.real.flat > 0; np.copysign(p, v.real)
            np.asarray(v, like=a); np.fromfunction(lambda i, j: 1 / (i + j + 1), (3, 3), like=a)"""
        for is_complex in (False, True):
            plain = inputs(is_complex)
            with bss.Machine(strict=True) as machine:
                for call in calls.replace("\n", ";").split(";"):
                    with self.subTest(call.strip(), is_complex=is_complex):
                        self.assertTrue(self.holds("", call.strip(), plain, machine, {}))
