"""The unregularised plan, called as in POT."""

import math
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from ._commands import solve
from ._inputs import numbers

# Totals that differ by less, as those of single-precision weights do, are meant to be equal.
_SAME_TOTAL = 1e-6


def emd(a: ArrayLike, b: ArrayLike, M: Any) -> Any:
    """The cheapest plan between two lists of weights, as POT's `ot.emd(a, b, M)` gives it.

    Everything goes by position. For ids, costs and potentials, call
    `solve(a, b, M, solver="simplex")`.

    Args:
        a: The sources' weights. An empty list means equal weights that total 1.
        b: The targets' weights, in the same form.
        M: The costs, with a row for each source. In a sparse matrix, only the stored pairs may be
            used.

    Returns:
        The plan: a NumPy array, or a SciPy sparse array if M is sparse.
    """
    sparse = scipy.sparse.issparse(M)
    source, target = numbers(a, "a"), numbers(b, "b")
    totals = [side.sum() if side.size else 1.0 for side in (source, target)]
    if totals[1] > 0 and math.isclose(totals[0], totals[1], rel_tol=_SAME_TOTAL):
        target = target * (totals[0] / totals[1])
    cost = M if sparse or np.ma.isMaskedArray(M) else numbers(M, "M")
    with solve(source, target, cost, solver="simplex") as result:
        plan = result.to_scipy()
    return plan if sparse else plan.toarray()
