"""SciPy's sparse matrices in lifted code. Their work is that on their stored entries."""
from __future__ import annotations

import operator
import sys
from functools import partialmethod
from typing import NoReturn

import numpy as np

from .._machine.errors import Refusal
from .._numpy import array
from .context import Context, Function, Value

FORMATS = ("coo", "csc", "csr", "dia", "dok", "lil")
# These only move the entries of their first argument. The last two have none, and make ones.
MAKERS = {*(f"{format}_{kind}" for format in FORMATS for kind in ("array", "matrix")),
          "bmat", "diags", "hstack", "spdiags", "tril", "triu", "vstack", "eye", "identity"}
MOVING = {"asformat", "copy", "diagonal", "getcol", "getrow", "reshape", "toarray", "transpose",
          *(f"to{format}" for format in FORMATS)}
STRUCTURE = {"col", "format", "indices", "indptr", "ndim", "nnz", "row", "shape"}


class Sparse:
    """SciPy keeps a matrix of places, from 1 on, in a vector of counted numbers that starts with 0.

    So whatever only moves entries is SciPy's own code.
    """
    __array_ufunc__ = None  # An array then leaves its operators to these.

    def __init__(self, context: Context, places: Value, entries: Value) -> None:
        vars(self).update(_context=context, _places=places, _entries=entries)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return type(self._places)

    def _moved(self, places: Value) -> Value:
        if hasattr(places, "tocoo"):
            return Sparse(self._context, places, self._entries)
        return self._entries[places]

    def __getattr__(self, name: str) -> Value:
        if name in STRUCTURE:
            return getattr(self._places, name)
        if name in MOVING:
            return lambda *given, **named: self._moved(getattr(self._places, name)(*given, **named))
        if name == "data" and self.format in ("coo", "csc", "csr"):
            data = self._entries[self._places.data]
            data.flags.writeable = False
            return data
        if name.startswith("_") or not hasattr(self._places, name):
            raise AttributeError(name)
        raise Refusal(f"a sparse matrix has no {name} on the machine. Take that of its toarray()")

    def __getitem__(self, index: object) -> Value:
        return self._moved(self._places[index])

    def __setitem__(self, *operands: object) -> NoReturn:
        raise Refusal("a sparse matrix cannot be changed or compared on the machine. Make it from "
                      "its entries, as with csr_matrix((data, (row, col))), or take its toarray()")

    __iadd__ = __isub__ = __imul__ = __itruediv__ = __setattr__ = __setitem__
    __bool__ = __eq__ = __setitem__

    @property
    def dtype(self) -> Value:
        return self._context.arrays().dtype_of(self._entries)

    @property
    def T(self) -> Sparse:
        return Sparse(self._context, self._places.T, self._entries)

    def _stored(self) -> tuple[Value, Value, Value]:
        """The rows, the columns and the entries."""
        coo = self._places.tocoo()
        return coo.row, coo.col, self._entries[coo.data]

    def nonzero(self) -> tuple[Value, Value]:
        rows, columns, entries = self._stored()
        return rows[kept := entries != 0], columns[kept]

    def _with(self, rows: Value, columns: Value, entries: Value, shape: Value) -> Sparse:
        """A matrix of this kind. Entries of one place are added, which also sorts them."""
        keys: Value = np.ravel_multi_index((rows, columns), shape)
        if len(np.unique(keys)) < len(keys):
            keys, entries = _sums(keys, entries)
        places = type(self._places)(sys.modules["scipy.sparse"].coo_matrix(
            (np.arange(1, len(keys) + 1), np.unravel_index(keys, shape)), shape))
        return Sparse(self._context, places, _after_zero(self._context, entries))

    def _mapped(self, function: Function, *operands: Value) -> Value:
        if any(np.ndim(x) for x in operands):
            raise Refusal("a sparse matrix is scaled only by a number on the machine")
        rows, columns, entries = self._stored()
        return self._with(rows, columns, function(entries, *operands), self.shape)

    conj = conjugate = partialmethod(_mapped, np.conjugate)
    __abs__ = partialmethod(_mapped, abs)
    __neg__ = partialmethod(_mapped, operator.neg)
    __truediv__ = partialmethod(_mapped, operator.truediv)

    def __add__(self, other: Value) -> Value:
        if type(other) is not Sparse or other.shape != self.shape:
            raise Refusal("a sparse matrix is added only to one of its shape. Take its toarray()")
        rows, columns, entries = map(np.concatenate, zip(self._stored(), other._stored()))
        return self._with(rows, columns, entries, self.shape)

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __mul__(self, x: Value) -> Value:
        is_product = np.ndim(x) and type(self._places).__name__.endswith("matrix")
        return self @ x if is_product else self._mapped(operator.mul, x)

    def __rmul__(self, x: Value) -> Value:
        return (self.T * np.transpose(x)).T if np.ndim(x) else self * x

    def __matmul__(self, x: Value) -> Value:
        if type(x) is Sparse:
            raise Refusal("the machine has no product of two sparse matrices. Write a @ (b @ x)")
        x, (rows, columns, entries) = array.counted(self._context.core, x), self._stored()
        if np.ndim(x) not in (1, 2) or len(x) != self.shape[1]:
            raise ValueError(f"the shapes {self.shape} and {np.shape(x)} do not fit")
        filled, sums = _sums(rows, (entries * x[columns].T).T)
        product = np.zeros_like(sums, shape=(self.shape[0], *x.shape[1:]))
        product[filled] = sums
        return product

    def __rmatmul__(self, x: Value) -> Value:
        return (self.T @ np.transpose(x)).T

    dot, __radd__ = __matmul__, __add__


def _sums(keys: Value, terms: Value) -> tuple[Value, Value]:
    """The distinct keys, and for each the sum of its terms in their order."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return distinct, np.add.reduceat(terms[order], starts) if len(keys) else terms


def _after_zero(context: Context, entries: Value) -> Value:
    return array.counted(context.core, [0, *entries])


def of_scipy(context: Context, matrix: Value, entries: Value, like: Value = None) -> Sparse:
    """`entries` stands for the data of matrix.tocoo(). The result may be of the kind of `like`."""
    coo, kind = matrix.tocoo(), matrix if like is None else like
    return Sparse(context, kind, entries)._with(coo.row, coo.col, entries, coo.shape)


def made(context: Context, maker: Value, first: Value, *rest: object, dtype: Value = None,
         **keywords: object) -> Value:
    """The maker gets places for the numbers in its first argument."""
    entries: list[object] = []

    def placed(x: Value) -> Value:
        if x is None or isinstance(x, (list, tuple)):
            return x and list(map(placed, x))
        rows, columns, numbers = x._stored() if type(x) is Sparse else (None, None, np.ravel(x))
        places = np.arange(len(numbers)) + len(entries) + 1
        entries.extend(numbers)
        if type(x) is not Sparse:
            if not has_parts and not name.endswith("diags"):  # A dense block stores no zeros.
                places *= array.counted(context.core, numbers) != 0
            return places.reshape(np.shape(x))[()]
        return type(x._places)(scipy.coo_matrix((places, (rows, columns)), x.shape))

    scipy, name = sys.modules["scipy.sparse"], maker.__name__
    if dtype is not None and np.dtype(dtype) != float:
        raise Refusal("a sparse matrix takes no other dtype than float on the machine")
    has_parts = isinstance(maker, type) and type(first) is tuple
    if name in ("eye", "identity") or has_parts and not np.ndim(first[0]):
        plain = maker(first, *rest, **keywords)
        return of_scipy(context, plain, array.counted(context.core, plain.tocoo().data))
    first = (placed(first[0]), *first[1:]) if has_parts else placed(first)
    # Other formats would add the places of entries that are given twice.
    is_triple = has_parts and len(first) == 2 and name[:3] in ("csr", "csc")
    places = (scipy.coo_matrix if is_triple else maker)(first, *rest, **keywords)
    numbers = _after_zero(context, entries)[places.tocoo().data.astype(int)]
    return of_scipy(context, places, numbers, maker((1, 1)) if is_triple else None)
