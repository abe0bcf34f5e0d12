"""Prepares Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017) for solve and apply.

fashion_labels.py prepare DATA WORK   writes WORK/train.parquet and WORK/test.parquet
fashion_labels.py score DATA WORK     compares WORK/labels with nearest neighbour
"""

import gzip
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

COUNT, PIXELS = 10_000, 28 * 28


def first(data: Path, part: str) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """The first images of a part, and their labels."""
    images = gzip.decompress((data / f"{part}-images-idx3-ubyte.gz").read_bytes())
    labels = gzip.decompress((data / f"{part}-labels-idx1-ubyte.gz").read_bytes())
    pixels = np.frombuffer(images, np.uint8, offset=16).reshape(-1, PIXELS)
    return pixels[:COUNT], np.frombuffer(labels, np.uint8, offset=8)[:COUNT]


def prepare(data: Path, work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    for part, name in (("train", "train"), ("t10k", "test")):
        images, labels = first(data, part)
        columns = {
            "id": np.arange(len(labels)),
            "features": list(images.astype(np.float32)),
            "label": labels.astype(np.int32),
        }
        pq.write_table(pa.table(columns), work / f"{name}.parquet")


def score(data: Path, work: Path) -> None:
    train, known = first(data, "train")
    test, truth = first(data, "t10k")
    carried = pq.read_table(work / "labels").sort_by("id")["label"].to_numpy()
    points = train.astype(np.float64)
    nearest = ((points**2).sum(axis=1) - 2.0 * test @ points.T).argmin(axis=1)
    print(f"through the plan   {(carried == truth).mean():.1%}")
    print(f"nearest neighbour  {(known[nearest] == truth).mean():.1%}")


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in ("prepare", "score"):
        sys.exit(__doc__)
    step = prepare if sys.argv[1] == "prepare" else score
    step(Path(sys.argv[2]), Path(sys.argv[3]))
