"""The answers, held against POT's and SciPy's."""

from typing import Any

import numpy as np
import ot
import pandas as pd
import pytest
import scipy.sparse
import tempered_ot
from numpy.testing import assert_allclose
from scipy.optimize import linear_sum_assignment
from scipy.stats import wasserstein_distance

pytestmark = pytest.mark.usefixtures("spark")


def weights(rng: np.random.Generator, count: int) -> np.ndarray:
    return rng.dirichlet(np.full(count, 5.0))


def test_the_simplex_is_emd_across_several_blocks(rng: np.random.Generator) -> None:
    a, b, costs = weights(rng, 600), weights(rng, 530), rng.random((600, 530))
    with tempered_ot.solve(a, b, np.asfortranarray(costs), solver="simplex") as result:
        assert_allclose(result.to_scipy().toarray(), ot.emd(a, b, costs), atol=1e-12)
        assert result.summary["total_cost"] == pytest.approx(ot.emd2(a, b, costs))


def test_empty_weights_are_equal_weights(rng: np.random.Generator) -> None:
    costs = rng.random((7, 5))
    assert_allclose(tempered_ot.emd([], [], costs.tolist()), ot.emd([], [], costs), atol=1e-12)


def test_single_precision_and_a_weight_of_zero(rng: np.random.Generator) -> None:
    a, b = np.append(weights(rng, 8), 0).astype("f4"), weights(rng, 6).astype("f4")
    costs = rng.random((9, 6)).astype("f4")
    assert_allclose(tempered_ot.emd(a, b, costs), ot.emd(a, b, costs), atol=1e-6)


def test_t_1_is_sinkhorn(rng: np.random.Generator) -> None:
    a, b, costs = weights(rng, 20), weights(rng, 30), rng.random((20, 30))
    with tempered_ot.solve(a, b, costs, t=1, epsilon=0.1, tolerance=1e-11) as result:
        expected = ot.sinkhorn(a, b, costs, 0.1, stopThr=1e-13)
        assert_allclose(result.to_scipy().toarray(), expected, atol=1e-10)


def test_t_1_5_is_quadratic_smoothing(rng: np.random.Generator) -> None:
    """With R = 1/(nm) the plan is R (1 + λ(f + g − M)/4), and POT's is (f + g − M)/reg."""
    costs = rng.random((20, 30))
    expected = ot.smooth.smooth_ot_dual(
        ot.unif(20), ot.unif(30), costs, 4 * costs.size / 50, "l2", stopThr=1e-15, numItermax=5000
    )
    with tempered_ot.solve(cost=costs, solver="exact", lambda_=50, tolerance=1e-10) as result:
        assert result.summary["nonzeros"] < costs.size / 2
        assert_allclose(result.to_scipy().toarray(), expected, atol=1e-6)


def test_scores_with_forbidden_pairs_are_scipys_assignment(rng: np.random.Generator) -> None:
    scores = np.where(rng.random((12, 15)) < 0.3, -np.inf, rng.random((12, 15)))
    with tempered_ot.match(cost=scores, maximize=True) as result:
        assert_allclose(result.to_scipy().nonzero(), linear_sum_assignment(scores, maximize=True))


def test_a_stored_zero_is_free_and_an_absent_entry_forbidden() -> None:
    entries = ([0, 2, 3, 5, 0, 9], ([0, 0, 0, 1, 1, 1], [1, 0, 0, 1, 0, 2]))
    costs = scipy.sparse.coo_matrix(entries, shape=(2, 4), dtype=np.uint8)
    plan = tempered_ot.emd([1, 2], [1, 1, 1, 0], costs)
    assert plan.toarray().tolist() == [[0, 1, 0, 0], [1, 0, 1, 0]]
    assert costs.nnz == 6


def test_each_column_and_sliced(rng: np.random.Generator) -> None:
    x, y = rng.random((15, 2)), rng.random((11, 2)) + [0, 3]
    columns = tempered_ot.distance(x, y, each_column=True)
    assert isinstance(columns, pd.DataFrame)
    expected = [wasserstein_distance(x[:, k], y[:, k]) for k in (1, 0)]
    assert_allclose(columns["wasserstein"], expected, rtol=1e-9)
    sliced = tempered_ot.distance(x, y, sliced=200, seed=1)
    known = ot.sliced_wasserstein_distance(x, y, n_projections=20_000, seed=0)
    assert sliced.standard_error is not None
    assert sliced.wasserstein == pytest.approx(known, abs=4 * sliced.standard_error)


def test_distance_and_sweep(rng: np.random.Generator) -> None:
    x, y = rng.random((15, 3)), rng.random((11, 3))
    optimum = ot.emd2([], [], ot.dist(x, y))
    distance = tempered_ot.distance(x, y, solver="simplex")
    assert distance == pytest.approx(optimum)
    assert distance.summary["solver"] == "simplex"

    strengths = np.array([5, 20])
    rows = tempered_ot.sweep(x, y, t=1, lambda_=strengths, tolerance=1e-10)
    expected = [ot.sinkhorn2([], [], ot.dist(x, y), 1 / strength) for strength in strengths]
    assert_allclose(rows["expected_cost"], expected, rtol=1e-6)


@pytest.mark.parametrize("limit", ["max_cost", "mass"])
def test_limits_at_t_1_need_no_solver(rng: np.random.Generator, limit: str) -> None:
    a, b, costs = ot.unif(6), ot.unif(7), rng.random((6, 7))
    if limit == "max_cost":
        expected = ot.sinkhorn(a, b, np.where(costs > 0.7, 1e6, costs), 0.2, stopThr=1e-12)
    else:
        expected = ot.partial.entropic_partial_wasserstein(a, b, costs, 0.2, m=0.7, numItermax=9999)
    given: Any = {limit: 0.7}
    with tempered_ot.solve(a, b, costs, t=1, epsilon=0.2, **given) as result:
        assert_allclose(result.to_scipy().toarray(), expected, atol=1e-5)
    swept = tempered_ot.sweep(a, b, costs, t=1, epsilon=[0.2], **given)
    assert swept.total_cost[0] == pytest.approx(np.vdot(expected, costs), abs=1e-5)


def test_the_barycenter_is_pots_from_the_same_start(rng: np.random.Generator) -> None:
    sets = [rng.normal(k, 1 + k, (size, 2)) for k, size in enumerate((9, 14, 20))]
    masses = [weights(rng, len(points)) for points in sets]
    start = rng.normal(size=(6, 2))
    table = pd.concat(
        pd.DataFrame({"set": k, "x": points[:, 0], "y": points[:, 1], "weight": (1 + k) * mass})
        for k, (points, mass) in enumerate(zip(sets, masses, strict=True))
    )
    expected = ot.lp.free_support_barycenter(sets, masses, start, stopThr=1e-20)
    with tempered_ot.barycenter(table, across="set", points=6, start=start) as result:
        assert result.centers is not None
        assert_allclose(result.centers.orderBy("id").toPandas()[["x", "y"]], expected, atol=1e-9)


def test_clusters_are_scipys_assignment_to_their_means(rng: np.random.Generator) -> None:
    points = rng.lognormal(size=(24, 3))
    with tempered_ot.cluster(points, clusters=4, tries=1) as result:
        members = result.to_scipy().toarray()
        assert_allclose(members.sum(axis=0), 6)
        costs = np.repeat(ot.dist(points, members.T @ points / 6), 6, axis=1)
        best = costs[linear_sum_assignment(costs)].sum()
        assert result.summary["total_cost"] == pytest.approx(best)
