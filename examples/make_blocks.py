"""Writes blocks/ beside this file: seeded random costs, 60 x 80, as six blocks."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

HEIGHT, WIDTH = 20, 40


def main() -> None:
    costs = np.random.default_rng(0).random((3 * HEIGHT, 2 * WIDTH)).round(3)
    blocks = [
        {
            "block_row": row,
            "block_col": column,
            "n_rows": HEIGHT,
            "n_cols": WIDTH,
            "values": block.ravel(),
        }
        for row, band in enumerate(np.vsplit(costs, 3))
        for column, block in enumerate(np.hsplit(band, 2))
    ]
    folder = Path(__file__).parent / "blocks"
    folder.mkdir(exist_ok=True)
    pq.write_table(pa.Table.from_pylist(blocks), folder / "part-0.parquet")


if __name__ == "__main__":
    main()
