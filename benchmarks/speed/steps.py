"""Moves one thing at a time, to find any step that takes far longer than its neighbour."""

import itertools
import json
import math
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import inputs
import numpy as np
import ours
import pandas as pd

CLIFF = 3
# A shorter run is mostly Spark's jobs and the report, so it counts as this long.
FLOOR = 0.5
CAP = 60


@dataclass(frozen=True)
class Step:
    """Two clustered sets of points, or the edge list of a few pairs for each, and a command."""

    words: str = "match"
    sources: int = 10_000
    targets: int = 12_000
    dimensions: int = 2
    repeats: float = 0
    pairs: int = 0
    groups: int = 0

    def side(self, size: int, seed: int) -> pd.DataFrame:
        """Both sides share 30 clusters of unlike sizes and widths, in different proportions."""
        shared, own = np.random.default_rng(0), np.random.default_rng(seed)
        centres = shared.uniform(-40, 40, (30, self.dimensions))
        widths = shared.lognormal(1, 0.7, (30, 1))
        shares = shared.lognormal(0, 1, 30) * own.lognormal(0, 0.5, 30)
        distinct = max(1, round(size * (1 - self.repeats)))
        cluster = own.choice(30, distinct, p=shares / shares.sum())
        points = centres[cluster] + widths[cluster] * own.normal(size=(distinct, self.dimensions))
        points = np.r_[points, points[own.integers(0, distinct, size - distinct)]]
        if "haversine" in self.words:
            table = pd.DataFrame(points.clip(-89, 89), columns=["lat", "lon"])
        else:
            table = pd.DataFrame({"features": list(points)})
        if self.groups:
            table["site"] = np.arange(size) % self.groups
        return table.assign(id=np.arange(size))

    def edges(self) -> pd.DataFrame:
        random = np.random.default_rng(3)
        sources = np.repeat(np.arange(self.sources), self.pairs)
        hops = random.integers(1, self.targets // self.pairs, (self.sources, self.pairs))
        hops[:, 0] = 0
        targets = (sources + hops.cumsum(axis=1).ravel()) % self.targets
        costs = random.lognormal(0, 1, len(sources)).round(2)
        return pd.DataFrame({"source": sources, "target": targets, "cost": costs})

    def command(self) -> list[str]:
        """Writes the inputs."""
        tables = {"cost": self.edges()} if self.pairs else {"source": self.side(self.sources, 1)}
        if self.targets and not self.pairs:
            tables["target"] = self.side(self.targets, 2)
        words = [*self.words.split(), "--output", str(ours.OUTPUT), "--overwrite", "--json"]
        inputs.WORK.mkdir(parents=True, exist_ok=True)
        for option, table in tables.items():
            path = inputs.WORK / f"step-{option}.parquet"
            table.to_parquet(path, index=False)
            words += [f"--{option}", str(path)]
        return words


Series = dict[str, Step]
SOLVE = Step("solve")
PLACES = Step(sources=60_000, targets=600)


def over(values: Iterable[float], step: Callable[[int], Step]) -> Series:
    return {f"{value:,}": step(int(value)) for value in values}


def worded(base: Step, option: str, values: str) -> Series:
    """The value "none" leaves the option out."""
    return {
        value: replace(base, words=f"{base.words} {option} {value}") if value != "none" else base
        for value in values.split()
    }


def ratios(base: Step) -> Series:
    sizes = {ratio: round(24_000 / (1 + ratio)) for ratio in (1, 1.01, 1.2, 2, 5, 15, 30, 100)}
    return {f"{key}": replace(base, sources=n, targets=24_000 - n) for key, n in sizes.items()}


def dimensions(base: Step) -> Series:
    counts = (1, 2, 3, 6, 7, 20, 64, 65, 95, 96, 300, 1000)
    return over(counts, lambda n: replace(base, sources=5000, targets=6000, dimensions=n))


def repeats(base: Step) -> Series:
    return over((0, 10, 50, 90, 99), lambda share: replace(base, repeats=share / 100))


def around(threshold: int, step: Callable[[int], Step]) -> Series:
    return over((math.floor(threshold * 0.99), math.ceil(threshold * 1.01)), step)


def square(base: Step) -> Callable[[int], Step]:
    return lambda points: replace(base, sources=points // 2, targets=points // 2)


def long_side(words: str, targets: int) -> Callable[[int], Step]:
    return lambda rows: Step(words, rows, targets)


METRICS = "cosine sqeuclidean euclidean mahalanobis cityblock"
CALIPER = Step("match --metric euclidean --unmatched fewest")
SIMPLEX = "solve --solver simplex"
ENTROPIC = "solve --t 1 --plan none"
SERIES: dict[str, Series] = {
    "`match`, ratio of the sides": ratios(Step()),
    "`solve`, ratio of the sides": ratios(SOLVE),
    "`match`, dimensions": dimensions(Step()),
    "`solve`, dimensions": dimensions(SOLVE),
    "`match`, metric": worded(Step(), "--metric", f"{METRICS} haversine"),
    "`solve`, metric": worded(SOLVE, "--metric", f"{METRICS} haversine"),
    "`match`, metric in 10 dimensions": worded(Step(dimensions=10), "--metric", METRICS),
    "`match`, percent of repeats": repeats(Step()),
    "`solve`, percent of repeats": repeats(SOLVE),
    "`match`, room for each 100": worded(PLACES, "--target-max", "100 101 110 150 300 3000"),
    "`match`, caliper": worded(CALIPER, "--max-cost", "none 30 10 3 1 0.3 0.03"),
    "Rows, for shards": around(250_000, long_side(SIMPLEX, 300)),
    "Rows, for shards, tempered": around(250_000, long_side("solve", 300)),
    "Columns, for shards": around(26_000, lambda n: Step(SIMPLEX, 260_000, n)),
    "Rows of 4 groups, for one task": around(
        40_000, lambda n: Step(f"{SIMPLEX} --by site", n, 40_000, groups=4)
    ),
    "Rows, for a level on the driver": around(200_000, long_side(SIMPLEX, 300)),
    "Columns, for the tree": around(100, lambda n: Step(SIMPLEX, 100_000, n)),
    "Columns, for the screen": around(1000, lambda n: Step(SIMPLEX, 20_000, n, 20)),
    "Rows, for shared searches and whole columns": around(32_000, long_side(SIMPLEX, 2000)),
    "Points, for a coarser start": around(800, square(Step(SIMPLEX))),
    "Points, for cells": around(2048, square(Step(SIMPLEX))),
    "Points, for Newton's method first": around(40_000, square(SOLVE)),
    "Points, for a level by Newton's method": around(64_000, square(SOLVE)),
    "Points of an edge list, for cost scaling": around(6000, square(Step(pairs=10))),
    "Points of an edge list, for Newton's method first": around(
        200_000, square(Step("solve", pairs=20))
    ),
    "Links, for the optimum in shards": worded(Step("solve", 260_000, 300), "--links", "1.9 2.1"),
    "Room, for a sample of optional rows": worded(
        Step("match --unmatched fewest", 260_000, 300), "--target-max", "35 37"
    ),
    "Rows on a line, for the driver": around(
        1_500_000, lambda n: Step(SIMPLEX, n, 300, dimensions=1)
    ),
    "Values, for sorting in ranges": around(
        500_000, lambda n: Step("distance --each-column", n, n)
    ),
    "Points, for a seed of floats": around(4096, square(Step(f"{ENTROPIC} --epsilon 20"))),
    "ε, for cut rows": worded(Step(ENTROPIC, 3000, 3000), "--epsilon", "8 4 2 1 0.5 0.25"),
    "Columns, for λ from the optimum": around(320, lambda n: Step("solve --t 1", 5000, n)),
    "Rows, for prices from a sample": around(
        80_000, lambda n: Step("match --target-max 900 --budget mass<=1e6", n, 100)
    ),
    "Points, for the exchange in rounds": around(
        1000, lambda n: Step("cluster --clusters 10", n, 0)
    ),
    "`cluster`, dimensions": over(
        (1, 2, 6, 7, 64, 65), lambda n: Step("cluster --clusters 20 --tries 1", 10_000, 0, n)
    ),
    "Gather limit": worded(Step("solve --t 1 --epsilon 20", 3000, 3000), "--gather-limit", "1g 0"),
}


class WarmJvm:
    """One process for all steps, which is started again if a step fails or takes too long."""

    def __init__(self) -> None:
        self.process: subprocess.Popen[str] | None = None

    def seconds(self, step: Step) -> float:
        """Infinite if there is no answer."""
        if self.process is None:
            self.process = ours.start("local[*]", "WarmCommands")
            for words in ("match --metric euclidean", "solve"):
                for count in (2, 10):
                    self.seconds(Step(words, 3000, 4000, count))
        process = self.process
        assert process.stdin and process.stdout
        print("\t".join(step.command()), file=process.stdin, flush=True)
        watch = threading.Timer(CAP, process.kill)
        watch.start()
        lines: list[str] = []
        for line in process.stdout:
            if line.startswith("seconds "):
                watch.cancel()
                summary = json.loads("".join(lines))
                assert summary["status"] in ("converged", "done"), f"{step}: {summary['message']}"
                print("   ", step, summary["seconds"], summary.get("strategy"), file=sys.stderr)
                return float(line.split()[1])
            lines.append(line)
        watch.cancel()
        self.process = None
        return math.inf


def measure(names: Iterable[str] = SERIES) -> None:
    """Prints a row for each series, with its steepest step in bold if that is a cliff."""
    jvm = WarmJvm()
    for name in names:
        times = {label: jvm.seconds(step) for label, step in SERIES[name].items()}
        levels = [math.log(max(FLOOR, seconds)) for seconds in times.values()]
        steepest = math.exp(max(abs(a - b) for a, b in itertools.pairwise(levels)))
        shown = "; ".join(f"{label}: {seconds:.1f}" for label, seconds in times.items())
        mark = "" if steepest <= CLIFF else "**"
        print(f"| {name} | {shown} | {mark}{steepest:.1f}×{mark} |", flush=True)
    if jvm.process:
        jvm.process.communicate()
