"""Millions of places against thousands, on executors and beside a driver of 1 GB.

Both sides are drawn around the world's cities, by population, about 10 km from their centres.
"""

import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import inputs
import numpy as np
import ours
import pandas as pd
import real
from inputs import WORK

FEW = 1_000_000
MANY = 10_000_000
MOST = 30_000_000
TARGETS = 10_000
SPREAD_DEGREES = 0.1
SPARE_CAPACITY = 1.1


def places(count: int, seed: int) -> str:
    def write(path: Path) -> None:
        random = np.random.default_rng(seed)
        cities = real.cities()
        chosen = random.choice(len(cities), count, p=cities.people / cities.people.sum())
        points = cities[["lat", "lon"]].to_numpy()[chosen]
        points += random.normal(0, SPREAD_DEGREES, points.shape)
        table = pd.DataFrame(points, columns=["lat", "lon"]).assign(id=np.arange(count))
        table.to_parquet(path, row_group_size=250_000)

    return inputs.stored(f"places-{count}", write)


def shuffled_bytes(events: Path) -> int:
    """What all tasks wrote for shuffles, by Spark's event log."""
    lines = (line for log in events.iterdir() for line in log.open() if "ListenerTaskEnd" in line)
    tasks = (json.loads(line).get("Task Metrics") for line in lines)
    return sum(task["Shuffle Write Metrics"]["Shuffle Bytes Written"] for task in tasks if task)


def run(verb: str, sources: int, submit: Sequence[str] = ()) -> dict[str, Any]:
    """The summary of one run on two executors."""
    megabytes = 6144 if sources <= MANY else 9216
    settings = [f"executor.memory={megabytes}m"]
    master = ["--master", f"local-cluster[2,1,{megabytes}]"]
    options = ["--source", places(sources, 1), "--target", places(TARGETS, 2)]
    options += ["--metric", "haversine"]
    if verb == "match":
        options += ["--target-max", str(round(SPARE_CAPACITY * sources / TARGETS))]
    own = ours.solve(*options, heap="1g", submit=[*master, *conf(settings), *submit], verb=verb)
    gap = own["expected_cost"] / own["cost_lower_bound"] - 1
    assert verb != "match" or abs(gap) < 1e-9, "The matching is not proved optimal"
    return own


def conf(settings: list[str]) -> list[str]:
    return [word for setting in settings for word in ("--conf", f"spark.{setting}")]


def watch(verb: str, sources: int) -> None:
    """Prints what a run holds and sends. Watching takes time from it, so it is not timed."""
    events, log = (WORK / "events").resolve(), (WORK / "gc.log").resolve()
    shutil.rmtree(events, ignore_errors=True)
    events.mkdir(parents=True)
    settings = ["eventLog.enabled=true", f"eventLog.dir={events}", "cleaner.periodicGC.interval=2s"]
    logged = ["--driver-java-options", f"-Xlog:gc:file={log}"]
    own = run(verb, sources, submit=[*conf(settings), *logged])
    heap = max(map(int, re.findall(r"Pause Full.*->(\d+)M", log.read_text())))
    print(
        f"| {verb}, {sources:,} sources | {own['cost_passes']} passes | {heap} MB of heap"
        f" | {shuffled_bytes(events) >> 20} MB shuffled |",
        flush=True,
    )


def measure(verb: str) -> None:
    for sources in (FEW, MANY):
        watch(verb, sources)
        print(f"| {verb}, {sources:,} sources | {run(verb, sources)['wall']:.0f} s |", flush=True)


def measure_most() -> None:
    """Shows how the driver's heap goes on with more sources."""
    watch("solve", MOST)
