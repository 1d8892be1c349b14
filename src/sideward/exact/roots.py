"""Root finding for a whole grid at once."""

from collections.abc import Callable

import numpy as np

from sideward.arrays import FloatArray, IntArray

AT_THRESHOLD = 1e-13
"""An R_e this close to 1 is 1: the rest is rounding error, and its sign means nothing."""


def falling_root(
    function: Callable[[FloatArray, IntArray], FloatArray],
    among: IntArray,
    high: FloatArray | float,
) -> FloatArray:
    """For each index in `among`, the x in [0, high] where `function(x, index)` falls through 0.

    The function should be of order 1, so that the tolerance on its value is rounding error.
    """
    if not among.size:
        return np.empty(0)
    from scipy.optimize.elementwise import find_root

    found = find_root(
        function,
        (np.zeros(among.size), high),
        args=(among,),
        tolerances={"xatol": 1e-18, "xrtol": 1e-14, "fatol": 1e-15},
    )
    if not found.success.all():
        raise ArithmeticError(f"root finding failed with status {found.status.min()}")
    roots: FloatArray = found.x
    return roots
