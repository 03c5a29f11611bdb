"""Array types, and the decorators for hot loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Compile with numba, cached on disk. Division by zero gives inf or nan, as in NumPy."""
    return _compile(function)


def threaded(function: _Function) -> _Function:
    """For a long loop, which lets other threads run. A short one would wait longer to get the interpreter back."""
    return _compile(function, nogil=True)


def bare(function: _Function) -> _Function:
    """For a loop that makes no arrays, and so need not count references to those that it is given."""
    return _compile(function, nogil=True, fastmath={"contract"}, forceinline=True, _nrt=False)


def _compile(function: _Function, **options: Any) -> _Function:
    import numba  # Slow to import, and most commands need only the types.

    return cast(_Function, numba.njit(cache=True, error_model="numpy", **options)(function))
