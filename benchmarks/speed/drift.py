"""Each column's distance between two large tables, beside collecting the columns for SciPy."""

import json
import time
from pathlib import Path

import numpy as np
import ours
import pyarrow as pa
import pyarrow.parquet as pq
from inputs import WORK
from rivals import Result
from scipy.stats import wasserstein_distance

FILE_ROWS = 1_000_000


def tables(rows: int, columns: int) -> tuple[Path, Path]:
    """Columns are in turn bell-shaped, skewed, in cents and counts. The later ones drift more."""
    source, target = (WORK / f"drift-{rows}-{columns}" / side for side in ("source", "target"))
    for drifts, folder in enumerate((source, target)):
        folder.mkdir(parents=True, exist_ok=True)
        for first in range(0, rows, FILE_ROWS):
            if not (path := folder / f"part-{first}.parquet").exists():
                random = np.random.default_rng([drifts, first])
                values = {}
                for k in range(columns):
                    z = random.normal(drifts * k / 100, 1, min(FILE_ROWS, rows - first))
                    values[f"c{k}"] = (z, np.exp(z), (50 * z).round(2), np.exp(z).round())[k % 4]
                pq.write_table(pa.table(values), path)
    return source, target


def own(source: Path, target: Path) -> Result:
    """The whole process, with a driver of 1 GB. The cost is the sum of the distances."""
    command = ["submit-scripts/tempered-ot", "--driver-memory", "1g", "distance", "--each-column"]
    command += ["--source", str(source), "--target", str(target), "--json"]
    start = time.perf_counter()
    columns = json.loads(ours.output_of(command))["columns"]
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "cost": sum(column["wasserstein"] for column in columns)}


def by_scipy(source: Path, target: Path) -> Result:
    """Collects one column at a time with pyarrow, which is quicker than through Spark."""
    start = time.perf_counter()
    total = 0.0
    for name in pq.ParquetDataset(source).schema.names:
        a, b = (pq.read_table(side, columns=[name])[name].to_numpy() for side in (source, target))
        total += wasserstein_distance(a, b)
    return {"seconds": time.perf_counter() - start, "cost": total}
