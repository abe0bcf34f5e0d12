"""Millions of places against thousands, on executors and beside a driver of 1 GB.

Both sides are drawn around the world's cities, by population, about 10 km from their centres.
Each executor is held to one core, since a lone one would otherwise compile and collect on the next.
"""

import json
import re
import shutil
from pathlib import Path
from typing import Any

import inputs
import numpy as np
import ours
import pandas as pd
import real
from inputs import WORK

TARGETS = 10_000
SPREAD_DEGREES = 0.1
SPARE_CAPACITY = 1.1
EXECUTOR_MEGABYTES = 6144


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


def run(verb: str, sources: int, executors: int) -> dict[str, Any]:
    """The summary, with the megabytes of the driver's live "heap" and those "shuffled"."""
    events, log = (WORK / "events").resolve(), (WORK / "gc.log").resolve()
    shutil.rmtree(events, ignore_errors=True)
    events.mkdir(parents=True)
    submit = ["--master", f"local-cluster[{executors},1,{EXECUTOR_MEGABYTES}]"]
    submit += ["--driver-java-options", f"-Xlog:gc:file={log}"]
    for setting in (
        f"executor.memory={EXECUTOR_MEGABYTES}m",
        f"executorEnv.JAVA_HOME={Path(__file__).resolve().parent / 'one-core'}",
        f"executorEnv.REAL_JAVA={ours.JAVA}",
        "eventLog.enabled=true",
        f"eventLog.dir={events}",
        "cleaner.periodicGC.interval=7s",
    ):
        submit += ["--conf", f"spark.{setting}"]
    options = ["--source", places(sources, 1), "--target", places(TARGETS, 2)]
    options += ["--metric", "haversine"]
    if verb == "match":
        options += ["--target-max", str(round(SPARE_CAPACITY * sources / TARGETS))]
    summary = ours.solve(*options, heap="1g", submit=submit, verb=verb)
    heap = max(map(int, re.findall(r"Pause Full.*->(\d+)M", log.read_text())))
    return summary | {"heap": heap, "shuffled": shuffled_bytes(events) >> 20}


def measure(verb: str) -> None:
    """Prints a row for a million sources, for ten million, and for those on one executor."""
    for sources, executors in ((1_000_000, 2), (10_000_000, 2), (10_000_000, 1)):
        own = run(verb, sources, executors)
        gap = own["expected_cost"] / own["cost_lower_bound"] - 1
        assert verb != "match" or abs(gap) < 1e-9, "The matching is not proved optimal"
        print(
            f"| {verb}, {sources:,} sources | {executors} executors | {own['wall']:.0f} s"
            f" | {own['heap']} MB of heap | {own['shuffled']} MB shuffled"
            f" | {own['cost_passes']} passes, {gap:.1e} above the bound |",
            flush=True,
        )
