"""The benchmarks' inputs, written by pyarrow on first use. All are seeded."""

import csv
import gzip
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
import ot
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

Array = NDArray[np.float64]

WORK = Path(".cache/speed")
FASHION = Path(os.environ.get("FASHION_MNIST", "/usr/share/datasets/fashion-mnist"))
AIRPORTS = os.environ.get(
    "AIRPORTS", "/usr/lib/python3/dist-packages/vega_datasets/_data/airports.csv"
)
BLOCK = 1000


def fashion(n: int, m: int) -> tuple[Array, Array]:
    """The first train and test images of Fashion-MNIST (Xiao, Rasul and Vollgraf), in [0, 1]."""

    def first(part: str, count: int) -> Array:
        raw = gzip.decompress((FASHION / f"{part}-images-idx3-ubyte.gz").read_bytes())
        return np.frombuffer(raw, np.uint8, count * 784, 16).reshape(count, 784) / 255

    return first("train", n), first("t10k", m)


def clouds(n: int, dimensions: int) -> tuple[Array, Array]:
    """A Gaussian cloud and a uniform cube. A smaller n gives the first points of a larger."""
    return (
        np.random.default_rng(1).normal(size=(n, dimensions)),
        np.random.default_rng(2).random((n, dimensions)),
    )


def airport_costs() -> Array:
    """Great-circle kilometres between two random halves of the US airports in vega-datasets."""
    with open(AIRPORTS, newline="") as file:
        places = [(float(r["latitude"]), float(r["longitude"])) for r in csv.DictReader(file)]
    return great_circles(*np.split(np.random.default_rng(0).permutation(places), 2))


def great_circles(first: Array, second: Array) -> Array:
    """Kilometres between places given in degrees, from their chords."""
    ends = []
    for lat, lon in (np.radians(first).T, np.radians(second).T):
        ends.append(np.c_[np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)] / 2)
    costs: Array = cdist(*ends)
    np.arcsin(np.minimum(costs, 1, out=costs), out=costs)
    costs *= 2 * 6371.0088
    return costs


def stored(name: str, write: Callable[[Path], None]) -> str:
    path = WORK / f"{name}.parquet"
    if not path.exists():
        WORK.mkdir(parents=True, exist_ok=True)
        write(path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    return str(path.resolve())


def points(name: str, sides: tuple[Array, Array]) -> list[str]:
    """The options that name two sets of points."""

    def one(side: str, values: Array) -> list[str]:
        features = pa.FixedSizeListArray.from_arrays(values.ravel(), values.shape[1])
        table = pa.table({"id": np.arange(len(values)), "features": features})
        rows = max(1, 2_000_000 // values.shape[1])
        path = stored(f"{name}-{side}", lambda to: pq.write_table(table, to, row_group_size=rows))
        return [f"--{side}", path]

    return one("source", sides[0]) + one("target", sides[1])


def blocks(name: str, n: int, rows: Callable[[slice], Array]) -> str:
    """A block matrix with pyarrow's defaults, and a row group for each row of blocks."""

    def block_row(k: int) -> pa.Table:
        band = rows(slice(k * BLOCK, min(n, (k + 1) * BLOCK)))
        parts = np.split(band, range(BLOCK, band.shape[1], BLOCK), axis=1)
        offsets = np.cumsum([0] + [part.size for part in parts], dtype=np.int32)
        values = np.concatenate([part.ravel() for part in parts])
        return pa.table(
            {
                "block_row": [k] * len(parts),
                "block_col": range(len(parts)),
                "n_rows": [part.shape[0] for part in parts],
                "n_cols": [part.shape[1] for part in parts],
                "values": pa.ListArray.from_arrays(offsets, values),
            }
        )

    def write(path: Path) -> None:
        first = block_row(0)
        with pq.ParquetWriter(path, first.schema) as writer:
            writer.write_table(first)
            for k in range(1, -(-n // BLOCK)):
                writer.write_table(block_row(k))

    return stored(name, write)


def distance_blocks(name: str, sides: tuple[Array, Array]) -> str:
    return blocks(name, len(sides[0]), lambda rows: ot.dist(sides[0][rows], sides[1]))


def mean_distance(a: Array, b: Array) -> float:
    """The mean squared distance, without the matrix."""
    return float((a**2).sum(1).mean() + (b**2).sum(1).mean() - 2 * a.mean(0) @ b.mean(0))


def edges(n: int) -> str:
    """20 random pairs a source, with string ids. One of them keeps the list feasible."""

    def write(path: Path) -> None:
        random = np.random.default_rng(3)
        hops = np.cumsum(random.integers(1, n // 20, (n, 20)), axis=1)
        hops[:, 0] = 0
        sources = np.repeat(np.arange(n), 20)
        targets = (sources + hops.ravel()) % n
        table = pa.table(
            {
                "source": pa.array([f"depot-{k}" for k in range(n)]).take(sources),
                "target": pa.array([f"shop-{k}" for k in range(n)]).take(targets),
                "cost": random.random(20 * n),
            }
        )
        pq.write_table(table, path)

    return stored(f"edges-{n}", write)
