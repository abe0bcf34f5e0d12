"""Writes one 13 x 9 matrix, cost(i, j) = (7i + 3j) mod 23, in the ways that pyarrow can."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

ROW_BANDS = [range(5), range(5, 6), range(6, 13)]
COLUMN_BANDS = [range(4), range(4, 9)]
FOLDER = Path(__file__).parent / "pyarrow"


def table(values_type: Any, number: type = int) -> Any:
    places = [(2, 1), (0, 0), (1, 1), (2, 0), (0, 1), (1, 0)]
    values = [
        [number((7 * i + 3 * j) % 23) for i in ROW_BANDS[r] for j in COLUMN_BANDS[c]]
        for r, c in places
    ]
    return pa.table(
        {
            "block_row": [r for r, _ in places],
            "block_col": [c for _, c in places],
            "n_rows": [len(ROW_BANDS[r]) for r, _ in places],
            "n_cols": [len(COLUMN_BANDS[c]) for _, c in places],
            "values": pa.array(values, values_type),
        }
    )


def write(name: str, blocks: Any, **options: Any) -> None:
    pq.write_table(blocks, FOLDER / f"{name}.parquet", store_schema=False, **options)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    doubles = table(pa.list_(pa.float64()))
    small_pages = {"data_page_size": 64, "write_batch_size": 7}
    write("defaults", doubles)
    write("dictionary-then-plain", doubles, dictionary_pagesize_limit=64, **small_pages)
    write("lz4-plain", doubles, compression="lz4", use_dictionary=False, **small_pages)
    write("zstd-v2", doubles, compression="zstd", data_page_version="2.0", **small_pages)
    write("large-list-float-gzip", table(pa.large_list(pa.float32())), compression="gzip")
    write("decimal", table(pa.list_(pa.decimal128(20, 2)), Decimal))
    write("uint8", table(pa.list_(pa.uint8())), compression="none")
    for name, element, encoding in [
        ("byte-stream-split", pa.float64(), "BYTE_STREAM_SPLIT"),
        ("delta", pa.int64(), "DELTA_BINARY_PACKED"),
    ]:
        encodings = {"values.list.element": encoding}
        write(
            name,
            table(pa.list_(element)),
            use_dictionary=False,
            column_encoding=encodings,
        )
    pq.write_to_dataset(
        doubles,
        FOLDER / "partitioned",
        partition_cols=["block_row"],
        basename_template="part-{i}.parquet",
    )


if __name__ == "__main__":
    main()
