"""Every public function of NumPy, on counted arrays and on floats.

A call gives the floats' value in counted numbers, or raises a TypeError that names it and says
what to write. The machine is strict, so a constant that NumPy rounds to 53 bits is caught too.
"""
import contextlib
import functools
import io
import os
import re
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
    | a, axis=0 | r, axis=1 | v, [0.5, 1, 2, 4] | v, v * 1 | a, np.inf
    | v, 6 | v, 3""".split("|")
# e is an empty vector, h has no columns, d has no dimension, z is a vector of zeros, and o is one
# to write into.
EDGES = """e | e, e | h | h, e | h, h.T | h.T, h | h, axis=1 | h, axis=0 | v[:1] | a[:1, :1]
    | d | d, d | d, v | v, d | z | z, z | v, z | a * 0 | k & False, v, -4 | a, 9 | a, -9
    | a, np.int64(-1) | v, np.int64(2) | a, np.int8(1) | v, np.float32(0.25) | v, np.True_
    | v, np.inf | v, np.float32("inf") | a, -np.float32("inf")
    | v, w, out=o, where=k | v, out=o, where=k
    | v, out=o | v, w, out=o | a, v, out=o | p, out=o | a, axis=0, out=o | a, 0.25, axis=0, out=o
    | v, keepdims=False, out=d | h, e, out=o | t, axis=(0, 2) | t, axis=np.int64(-1)
    | a, axis=None | a, b, axis=0 | a, 1, axis=1""".split("|")
# Not for a ufunc, which leaves undefined what the mask leaves out.
MASKED = """v, where=k | a, axis=0, where=np.tri(4, 4, 0, bool) | v, where=k & False
    | a, axis=1, where=k, keepdims=True | v, where=k, initial=2""".split("|")
BINARY_METHODS = """reduce(v); reduce(-p[:1]); reduce(e); reduce(d); reduce(a, None); reduce(h, 1)
    reduce(a, 1, keepdims=True); reduce(a, 0, out=o); reduce(v, initial=-2); reduce(v, where=k)
    reduce(a, 1, where=np.tri(4, 4, -1, bool)); reduce(-p, where=[True, False, False, False])
    accumulate(v); accumulate(a, 1); accumulate(e); accumulate(p, out=o); outer(v, w); outer(e, v)
    outer(d, v); outer(v, [1, 2]); reduceat(v, [0, 2, 1]); reduceat(a, np.array([1, 3]), 1)
    at(v, [0, 0, 2], 2); at(z, [1, 1], w[:2]); at(a, (0, 1), x); at(z, [0, 3], [0, 3])
    at(k, [1, 2], v[:2]); __call__(np.float64(2), v); __call__(v, np.complex64(2j))"""
# By the number of operands. NumPy 1 crashes if `at` has one too many.
METHODS = {1: ["at(v, [0, 0, 2])", "at(p, k)", "at(z, 1)"], 2: re.split("[;\n]", BINARY_METHODS)}
# The edges that a function is spared, and why.
SPARED = {
    "signbit": r"\* 0", "arccosh": r"\* 0", "acosh": r"\* 0",  # the machine does not tell -0 from 0
    "angle": r"\* 0",
    "convolve": "inf", "polymul": "inf",  # some BLAS make a NaN of a complex product with it
    "ones_like": r", -?np", "zeros_like": r", -?np",  # NumPy reads the scalar as a dtype
    "iscomplexobj": r"\b[eh]\b", "isrealobj": r"\b[eh]\b",  # there is no entry to be complex
    "clip": r"^(?!.*out).*where",  # it is a ufunc inside
    "norm": "e, e", "logn": "float32",  # an empty array is no order; NumPy rounds to float32 inside
    "array_repr": "d, v",  # v is the width of a line
    # NumPy asks the entries to take these over, and there are none.
    "poly": r"\be\b", "ravel_multi_index": r"\be\b", "roots": r"\be\b"}
QUANTILES = """averaged_inverted_cdf closest_observation hazen higher interpolated_inverted_cdf
    inverted_cdf linear lower median_unbiased midpoint nearest normal_unbiased weibull""".split()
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
    "cross": ["v[:3], w[:3]"], "trapz": ["v, dx=0.375"], "trapezoid": ["v, dx=0.375"],
    "tensordot": ["t, a, 1", "t, t, ([0, 2], [0, 1])", "h, h, (1, 1)", "v, w, 0"],
    "dot": ["t, a", "a, t", "x, a", "a, v, o"], "lstsq": ["r, v", "r, a", "r.T, r[0], None"],
    "quantile": [f"{rest}, method={method!r}" for method in QUANTILES
                 for rest in ("v, 0.375", "r, [0, 0.0625, 0.75, 1], 1", "t, 0.5, (0, 1)")]}
SPECIAL["interp"] = ["v, np.sort(p), w", "x, [-9, 1, 9], w[:3]", "p, np.sort(p), v, 7, 8",
                     "v, [0, 1], [3, 5], -1, 2", "v, np.sort(p), w, period=7", "v, [1], [2]"]
SPECIAL["polyfit"] = ["p, v, 2", "p, a, 1, w=p"]
SPECIAL["einsum"] += ["'ii->i', a", "'...i,i', t, v", "'ij,jk,kl->li', a, b, a, optimize=True",
                      "a, [0, 1], v, [1]", "',i', x, v", "'ij->', a", "'i,i,i->i', v, w, v, out=o"]
SPECIAL["einsum"] += ["'ij,jk', h, h.T", "'i,i', e, e", "'ij,jk,k', a, b, v",
                      "'i,i', e, e, optimize=True"]
SPECIAL["pad"] += ["v, 3, 'linear_ramp'", "a * k, ((3, 0), (1, 5)), 'linear_ramp'",
                   "t, 3, 'linear_ramp', end_values=(1, x)"]
# NumPy looks into a list for these alone.
SPECIAL.update({name: ["[v, w]", "[a, b, a]"] for name in """column_stack concatenate dstack hstack
    multi_dot stack vstack""".split()})
SPECIAL["multi_dot"] += ["[h, h.T]", "[h, h.T, a]", "[e, e]"]
# These tell of the array's memory or type, print it, leave its entries undefined, or hand back a
# plain argument.
NOT_OF_VALUES = set("""array2string array_repr array_str can_cast einsum_path empty_like
    histogram histogram2d histogram_bin_edges histogramdd ix_ min_scalar_type result_type
    common_type""".split())
# The signs of their vectors are a convention, which spectra_test.py checks.
WITH_VECTORS = {"eig": 0, "eigh": 0, "svd": 1}
# These give indices or sizes, with or without numbers.
GIVE_INDICES = set("""apply_along_axis argmax argmin argpartition argsort argwhere count_nonzero
    diag_indices_from digitize flatnonzero frexp intersect1d lexsort matrix_rank nanargmax nanargmin
    ndim nonzero searchsorted shape size tril_indices_from triu_indices_from unique unique_all
    unique_counts unique_inverse""".split())
# The order of what these give is not defined.
UNORDERED = {"argpartition", "partition", "unique_values", "eig", "eigvals", "roots"}
MUST_WORK = set("""abs add allclose append argmax argsort average block ceil cholesky clip
    concatenate conj convolve copy correlate cos cross cumprod cumsum det diag diagflat diff divide
    dot exp fft fill_diagonal floor full_like hstack hypot ifft imag inner insert inv isclose
    iscomplex iscomplexobj isfinite isnan isreal kron linspace log lstsq matmul matrix_power max
    maximum mean median multi_dot norm ones_like outer pad percentile polyval power prod qr real
    roll sign sin solve sort sqrt stack std sum tensordot trace tril triu unique vander var vdot
    where zeros_like cond corrcoef cov divmod eig eigh eigvals eigvalsh einsum fft2 frexp gradient
    interp irfft logaddexp logspace matrix_rank pinv polyfit rfft roots slogdet svd""".split())


def inputs(is_complex):
    rng = np.random.default_rng(5)

    def draw(*shape):
        eighths = rng.permutation(np.r_[-40:0, 1:41])[:2 * int(np.prod(shape))].reshape(2, *shape)
        return (eighths[0] + 1j * eighths[1]) / 8 if is_complex else eighths[0] / 8

    a = draw(4, 4)
    return {"v": draw(4), "w": draw(4), "p": abs(draw(4).real), "a": a, "b": draw(4, 4),
            "s": a @ a.conj().T, "r": draw(4, 3), "t": draw(2, 4, 4), "x": draw(1)[0],
            "e": draw(0), "h": draw(4, 0), "d": np.array(draw(1)[0]), "z": 0 * a[0] + 0,
            "o": draw(4)}


@functools.lru_cache(maxsize=None)
def compiled(call):
    return compile(call.strip(), "", "eval")


def public_functions():
    """Those that NumPy lets an array take over."""
    for module in MODULES:
        for name in dir(module):
            function = getattr(module, name)
            if not name.startswith("_") and (isinstance(function, np.ufunc)
                                             or hasattr(function, "_implementation")):
                yield name, function


def calls(name, function):
    is_ufunc = isinstance(function, np.ufunc)
    edges = [edge for edge in EDGES + ([] if is_ufunc else MASKED)
             if not (name in SPARED and re.search(SPARED[name], edge))]
    # np.interp is undefined unless its second argument ascends.
    usual = [] if name == "interp" else ARGUMENTS + edges
    for arguments in usual + SPECIAL.get(name, []):
        yield f"f({arguments.strip()})"
    if is_ufunc and not function.signature:
        yield from (f"f.{method.strip()}" for method in METHODS[function.nin])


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
        if wanted.dtype.kind == "c" and wanted.size and name not in self.may_be_real:
            self.assertIn(bss.Complex, map(type, entries))
        values = np.array(list(map(complex, bss.read_out(entries))))
        order = np.sort if name in UNORDERED else np.ravel
        values, wanted = order(values), order(wanted.ravel())
        close = abs(values - wanted) <= 1e-10 + 1e-10 * abs(wanted)
        is_same_sentinel = (values == wanted) | (np.isnan(values) & np.isnan(wanted))
        self.assertTrue(np.all(np.where(np.isfinite(wanted), close, is_same_sentinel)),
                        (values, wanted))

    def holds(self, name, call, plain, machine, names):
        """Whether the call gave a value."""
        code = compiled(call)
        # An empty array has no entry that could be complex.
        self.may_be_real = {name} if {"e", "h"} & set(code.co_names) or "[:0]" in call else ()

        def run(load):
            given = {key: load(plain[key].copy()) for key in code.co_names if key in plain}
            mask = np.arange(4) % 2 == 0
            result = eval(code, {**names, "np": np, "k": mask}, given)
            return result, [*given.values(), mask]

        def counted(value):
            array = machine.array(value)
            return array if isinstance(value, np.ndarray) else array[()]

        try:
            wanted, left = run(lambda value: value)
        except Exception:
            return False
        try:
            got, ours = run(counted)
        except (TypeError, ValueError, bss.Fault) as error:
            if name == "histogramdd":  # it iterates over a number before it asks
                return False
            if name == "corrcoef" and "read-only" in str(error):  # it writes into z.real
                return False
            if isinstance(error, TypeError):
                self.assertRegex(str(error), r"np\.\w+|bss\.")
                self.assertRegex(str(error), "read_out|like=|no short decimal")
            else:  # the machine has no infinity and no NaN
                results = wanted if isinstance(wanted, tuple) else [wanted]
                results = left if wanted is None else results
                self.assertTrue("inf" in call or not all(np.isfinite(x).all() for x in results),
                                error)
            return False
        if name not in NOT_OF_VALUES:
            indices = name == "where" and isinstance(wanted, tuple)
            if name == "lstsq":
                self.assertEqual(got[2], wanted[2])
                got, wanted = (*got[:2], got[3][:]), (*wanted[:2], wanted[3])
            if name in WITH_VECTORS and isinstance(wanted, tuple):
                self.assertEqual(list(map(np.shape, got)), list(map(np.shape, wanted)))
                got, wanted = got[WITH_VECTORS[name]], wanted[WITH_VECTORS[name]]
            if name in ("power", "float_power") and np.iscomplexobj(wanted) and np.ndim(wanted):
                wanted[np.isnan(wanted)] = 0  # NumPy 1 lacks 0 ** w for a w that is not real
            self.same(got, wanted, "nonzero" if indices else name)
            self.same(ours, left, "")  # what it wrote into its arguments, or did not
        return True

    def test_functions(self):
        worked = set()
        for is_complex in (False, True):
            plain = inputs(is_complex)
            with bss.Machine(strict=True) as machine:
                for name, function in public_functions():
                    for call in calls(name, function):
                        with self.subTest(f"{name}{call[1:]}", is_complex=is_complex):
                            if self.holds(name, call, plain, machine, {"f": function}):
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
            a.sum(where=k); a.prod(1, where=k); v.mean(where=k); a.std(1, where=k); d.fill(2)
            np.concatenate([v[:2], [1, 2]], 0, o); d.__setitem__((), 2); z.__setitem__(..., -4)
            x ** np.arange(3); a.real.flat > 0; np.copysign(p, v.real)
            np.asarray(v, like=a); np.fromfunction(lambda i, j: 1 / (i + j + 1), (3, 3), like=a)"""
        for is_complex in (False, True):
            plain = inputs(is_complex)
            with bss.Machine(strict=True) as machine:
                for call in calls.replace("\n", ";").split(";"):
                    with self.subTest(call.strip(), is_complex=is_complex):
                        self.assertTrue(self.holds("", call.strip(), plain, machine, {}))
