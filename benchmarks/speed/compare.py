"""Measures each row, checks that the answers agree, and prints the ratios."""

import argparse
import json
import math
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import centers
import drift
import inputs
import lopsided
import matching
import numpy as np
import offers
import ot
import ours
import pyarrow.parquet as pq
import real
import rivals
import steps
from inputs import WORK, Array, clouds, fashion

REUSE = False
ALONE = False
CAP = 300


def pot(name: str, measure: Callable[[], rivals.Result]) -> rivals.Result:
    """Measures a rival, or reuses its last figures. If rivals are left out, every figure is NaN."""
    if ALONE:
        return defaultdict(lambda: math.nan)
    path = WORK / f"pot-{name}.json"
    if not (REUSE and path.exists()):
        result = measure()
        WORK.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(result))
    kept: rivals.Result = json.loads(path.read_text())
    return kept


def show(work: str, own: float, other: float, what: str, remark: str = "") -> None:
    print(f"| {work} | {own:.3g} s | {other:.3g} s, {what} | {other / own:.2f}× | {remark} |")


def agree(own: float, other: float, share: float) -> str:
    if math.isnan(other):
        return f"cost {own:.10g}"
    gap = own / other - 1
    assert abs(gap) <= share, f"The answers differ: {own} against {other}"
    return f"cost {gap:+.2%}" if share > 1e-3 else f"cost {gap:+.1e}"


def warm_iteration(runs: list[dict[str, float]]) -> float:
    return float(np.median([run["iteration"] for run in runs[1:]]))


def kernels() -> None:
    for (name, kernel), seconds in ours.kernels().items():
        print(f"| {name}, {kernel} | {1000 * seconds:.0f} ms |")


def iteration() -> None:
    sides = clouds(16_000, 3)
    path = inputs.distance_blocks("clouds-16000", sides)
    epsilon = 0.02 * inputs.mean_distance(*sides)
    rival = pot("iteration", lambda: rivals.sinkhorn_iteration(ot.dist(*sides), epsilon))
    double, single = (
        ours.warm("local[*]", path, 1 / epsilon, precision, "gather")
        for precision in ("double", "single")
    )
    floor = ours.kernels("readOnly", "-p", "kernel=vector")["readOnly", "vector"]
    same = agree(single[0]["expected_cost"], double[0]["expected_cost"], 1e-6)
    show("One iteration, 16,000²", warm_iteration(double), rival["seconds"], "POT")
    show("The same, single", warm_iteration(single), rival["seconds"], "POT", same)
    show("The same, double", warm_iteration(double), floor, "only reading")
    read = pot("read", lambda: rivals.read(path))
    best = min(run["read_and_seed"] for run in double)
    show("Read and seed 2 GB", best, read["seconds"], "pyarrow's read")


def sinkhorn(share: float) -> None:
    sides = fashion(10_000, 10_000)
    epsilon = share * inputs.mean_distance(*sides)
    rival = pot(f"sinkhorn-{share}", lambda: rivals.sinkhorn(ot.dist(*sides), epsilon, 4000))
    path = inputs.distance_blocks("fashion-10000", sides)
    own = ours.solve("--cost", path, "--t", 1, "--epsilon", epsilon, "--plan", "none")
    remark = agree(own["expected_cost"], rival["cost"], max(1e-5, rival["error"]))
    remark += f"; {own['iterations']} iterations against {rival['iterations']:.0f}"
    remark += f", which end at {rival['error']:.1e}" if rival["error"] > 1e-6 else ""
    show(f"t = 1, ε = {share} × mean", own["wall"], rival["seconds"], "ot.sinkhorn", remark)


def seed() -> None:
    path = inputs.distance_blocks("fashion-10000", fashion(10_000, 10_000))
    own = ours.solve("--cost", path, "--lambda", 0.036)
    ours.verify()
    print(f"| The t = 1.5 seed, written | {own['wall']:.3g} s | {own['nonzeros']:,} entries |")


def near_optimum(n: int) -> None:
    sides = fashion(n, 10_000)
    rival = pot(f"emd-{n}", lambda: rivals.dist_and_emd(*sides))
    own = ours.solve(*inputs.points(f"fashion-{n}", sides), "--links", 3)
    remark = agree(own["expected_cost"], rival["cost"], 0.02)
    show(f"Within 2%, {n:,} × 10,000", own["wall"], rival["seconds"], "dist and emd", remark)


def defaults() -> None:
    sides = fashion(10_000, 10_000)
    rival = pot("emd-10000", lambda: rivals.dist_and_emd(*sides))
    own = ours.solve(*inputs.points("fashion-10000", sides))
    remark = agree(own["expected_cost"], rival["cost"], 0.07)
    show("Defaults, 10,000²", own["wall"], rival["seconds"], "dist and emd", remark)


def quadratic() -> None:
    sides = fashion(5000, 5000)
    path = inputs.distance_blocks("fashion-5000", sides)
    strength = 2000
    rival = pot("quadratic", lambda: rivals.quadratic(ot.dist(*sides), strength, 300))
    tolerance = min(1e-6, rival["error"])
    own = ours.solve(
        "--cost", path, "--solver", "exact", "--lambda", strength, "--tolerance", tolerance
    )
    remark = agree(own["expected_cost"], rival["cost"], max(1e-5, rival["error"]))
    remark += f"; POT ends at {rival['error']:.1e}"
    show("t = 1.5, 5,000²", own["wall"], rival["seconds"], "POT's L2 solver", remark)


def three_dimensions() -> None:
    rival = pot("emd-3d", lambda: rivals.dist_and_emd(*clouds(20_000, 3)))
    own = ours.solve(*inputs.points("cube-100000", clouds(100_000, 3)), heap="4g")
    remark = agree(own["expected_cost"], rival["cost"], 0.05)
    show("100,000² in 3-D, 4 GB", own["wall"], rival["seconds"], "emd on 20,000²", remark)


def square(n: int) -> list[str]:
    return inputs.points(f"square-{n}", clouds(n, 2))


def edge_list(n: int) -> list[str]:
    return ["--cost", inputs.edges(n)]


def tenfold(work: str, options: Callable[[int], list[str]]) -> None:
    small = ours.solve(*options(100_000), heap="8g")
    large = ours.solve(*options(1_000_000), heap="8g")
    ours.verify()
    remark = f"{large['wall'] / small['wall']:.1f} times as long"
    show(f"1,000,000² {work}, 8 GB", large["wall"], small["wall"], "ours at 100,000²", remark)


def memory() -> None:
    for work, options in (("in 2-D", square), ("edge list", edge_list)):
        small = ours.live_megabytes(options(100_000), 1)
        large = ours.live_megabytes(options(1_000_000), 4)
        print(f"| Live heap, 1,000,000² {work} | {large} MB | {small} MB at 100,000² |")


def all_images() -> None:
    own = ours.solve(*inputs.points("fashion-60000", fashion(60_000, 10_000)), heap="4g")
    ours.verify()
    print(f"| 60,000 × 10,000 images, 4 GB | {own['wall']:.3g} s |")


def beyond_heap() -> None:
    """2 GB of blocks in a heap of 680 MB."""
    path = inputs.blocks(
        "random-16000",
        16_000,
        lambda rows: np.random.default_rng(rows.start).random((inputs.BLOCK, 16_000)),
    )
    for solver, options in (("exact", []), ("Sinkhorn", ["--lambda", 1000])):
        times, plans = [], []
        for heap in ("680m", "16g"):
            times.append(ours.solve("--cost", path, *options, heap=heap)["wall"])
            table = pq.read_table(ours.OUTPUT / "plan")
            plans.append(table.sort_by([("source", "ascending"), ("target", "ascending")]))
        assert plans[0].select(["source", "target"]) == plans[1].select(["source", "target"])
        gap = np.abs(plans[0]["mass"].to_numpy() - plans[1]["mass"].to_numpy()).sum()
        assert gap < 1e-5, gap
        show(f"Blocks of 3 heaps, {solver}", times[0], times[1], "ours in 16 GB", f"L1 {gap:.0e}")


def executors() -> None:
    sides = clouds(20_000, 3)
    path = inputs.distance_blocks("clouds-20000", sides)
    strength = 1 / (0.02 * inputs.mean_distance(*sides))
    runs = ours.warm("local-cluster[2,1,9216]", path, strength, "double", "spread")
    print(f"| An iteration on 2 executors, warm | {warm_iteration(runs):.3g} s |")


def small() -> None:
    sides = fashion(2000, 2000)
    rival = pot("small", lambda: rivals.dist_and_emd(*sides))
    own = ours.solve(*inputs.points("fashion-2000", sides), "--links", 3)
    remark = agree(own["expected_cost"], rival["cost"], 0.02)
    show("Within 2%, 2,000²", own["wall"], rival["seconds"], "dist and emd", remark)


def quality() -> None:
    """Links, cost over the optimum and passes, for the table of docs/choosing.md."""
    problems: dict[str, Array] = {
        "random": np.random.default_rng(4).random((2000, 2000)),
        "fashion": ot.dist(*fashion(2000, 2000)),
        "airports": inputs.airport_costs(),
        "clouds": ot.dist(*clouds(2000, 2)),
    }
    for name, costs in problems.items():
        path = inputs.blocks(f"quality-{name}", len(costs), costs.__getitem__)
        optimum = rivals.emd(costs)["cost"]
        cells = []
        for options in ("--t 1.2", "--t 1.5", "--t 1.8", "--links 3"):
            own = ours.solve("--cost", path, *options.split())
            assert own["cost_lower_bound"] <= optimum * (1 + 1e-9) <= own["expected_cost"]
            links, ratio = own["nonzeros"] / len(costs), own["expected_cost"] / optimum
            cells.append(f"{links:.1f}, {ratio:.3f}×, {own['cost_passes']}")
        print(f"| {name} | {' | '.join(cells)} |")


def real_problems() -> None:
    for name, build in real.PROBLEMS.items():
        a, b, metric = problem = build()
        given = real.options(name, problem)
        default = ours.solve(*given, heap="8g")
        simplex = ours.solve(*given, "--solver", "simplex", heap="8g")
        weights = a.weights, b.weights
        rival = pot(name, partial(rivals.capped_emd, a.points, b.points, weights, metric, CAP))
        optimum = simplex["expected_cost"]
        check = agree(optimum, rival["cost"], 1e-8) if "cost" in rival else "stopped"
        print(
            f"| {name} | {len(a.points):,} × {len(b.points):,} | {default['wall']:.1f} s,"
            f" {default['expected_cost'] / optimum - 1:+.2%} | {simplex['wall']:.1f} s"
            f" | {rival['seconds']:.1f} s | {check} |",
            flush=True,
        )


def match_images() -> None:
    sides = real.components(20_000, 60_000)
    own = ours.solve(*inputs.points("components", sides), heap="8g", verb="match")
    rival = pot("assignment", lambda: matching.assignment(*sides))
    check = agree(own["total_cost"], rival["cost"], 1e-8)
    show("match, 20,000 × 60,000", own["wall"], rival["seconds"], "SciPy", check)


def match_edges() -> None:
    path = inputs.edges(1_000_000)
    own = ours.solve("--cost", path, heap="8g", verb="match")
    rival = pot("edges", lambda: matching.sparse_assignment(path))
    check = agree(own["total_cost"], rival["cost"], 1e-6)
    check += f"; the peer reads for {rival['reading']:.1f} s"
    show("match, 20 million edges", own["wall"], rival["seconds"], "OR-tools", check)


def match_groups() -> None:
    given = matching.groups(100_000, 0)
    own = ours.solve(*given, "--by", "store", heap="1g", verb="match")
    rival = pot("groups", lambda: matching.assignment_in_pandas(given[1], given[3], WORK / "pairs"))
    check = agree(own["total_cost"], rival["cost"], 1e-8)
    show("match, 100,000 groups", own["wall"], rival["seconds"], "applyInPandas", check)
    mixed = ours.solve(*matching.groups(100_000, 50_000), "--by", "store", heap="1g", verb="match")
    show("and one of 50,000 a side", mixed["wall"], own["wall"], "without it")


def each_column() -> None:
    sides = drift.tables(10_000_000, 20)
    own = drift.own(*sides)
    rival = pot("columns", lambda: drift.by_scipy(*sides))
    check = agree(own["cost"], rival["cost"], 1e-9)
    show("20 columns of 10,000,000 rows", own["seconds"], rival["seconds"], "SciPy", check)


def under_budgets(users: int) -> None:
    own = offers.match(users)
    for name, peer in (("PDLP", offers.pdlp), ("HiGHS", offers.highs)):
        other = pot(f"{name}-offers-{users}", partial(peer, users, CAP))
        remark = f"ours is whole, within {own['gap']:.1e}; theirs is fractional, scores"
        remark += f" {other['score'] / own['total_cost'] - 1:+.1e}"
        remark += f" and exceeds a limit by {other['excess']:.1e}"
        show(f"Offers, {users:,} users", own["wall"], other["seconds"], name, remark)


def under_budgets_tenfold() -> None:
    """About 10⁸ pairs, on two executors beside a driver of 1 GB."""
    small, large = (offers.match(k * offers.USERS, on_executors=True) for k in (1, 10))
    print(
        f"| Offers, ten times the users | {large['wall']:.0f} s | {small['wall']:.0f} s"
        f" | {large['wall'] / small['wall']:.1f} times as long | within {large['gap']:.1e} |"
    )


def clusters() -> None:
    for name, (build, count, tries) in centers.PROBLEMS.items():
        problem = build(), count, tries
        rival = pot(f"clusters-{name}", partial(centers.constrained, *problem))
        own = centers.own(name, *problem)
        remark = f"{count} clusters, {tries} tries; cost {own['cost'] / rival['cost'] - 1:+.2%}"
        show(name, own["seconds"], rival["seconds"], "k-means-constrained", remark)


ROWS: dict[str, Callable[[], None]] = {
    "kernels": kernels,
    "iteration": iteration,
    "sinkhorn": partial(sinkhorn, 0.02),
    "sharp": partial(sinkhorn, 0.005),
    "seed": seed,
    "emd": partial(near_optimum, 10_000),
    "defaults": defaults,
    "emd-large": partial(near_optimum, 30_000),
    "quadratic": quadratic,
    "cube": three_dimensions,
    "million": partial(tenfold, "in 2-D", square),
    "edges": partial(tenfold, "edge list", edge_list),
    "memory": memory,
    "all-images": all_images,
    "beyond-heap": beyond_heap,
    "executors": executors,
    "small": small,
    "quality": quality,
    "real": real_problems,
    "steps": steps.measure,
    "match-images": match_images,
    "match-edges": match_edges,
    "match-groups": match_groups,
    "each-column": each_column,
    "offers": partial(under_budgets, offers.USERS // 10),
    "offers-million": partial(under_budgets, offers.USERS),
    "offers-tenfold": under_budgets_tenfold,
    "clusters": clusters,
    "clusters-millions": centers.millions,
    "lopsided-solve": partial(lopsided.measure, "solve"),
    "lopsided-match": partial(lopsided.measure, "match"),
    "lopsided-most": lopsided.measure_most,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="benchmarks/speed/run", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(ROWS)}; default all")
    parser.add_argument("--reuse-pot", action="store_true", help="keep POT's last figures")
    parser.add_argument("--alone", action="store_true", help="leave out the peers and the checks")
    parser.add_argument("--cap", type=int, default=CAP, help="seconds for POT on a real problem")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    REUSE, ALONE, CAP = arguments.reuse_pot, arguments.alone, arguments.cap
    print(f"POT {ot.__version__}\n| Work | Ours | Beside | Ratio | Check |")
    for row in arguments.rows or ROWS:
        ROWS[row]()
        print(end="", flush=True)
