"""Writes the tables in this folder as pandas, pyarrow and openpyxl store them. Run it from here.

Each Parquet file has the points (1.5, 4), (2.5, 6) and (3.5, 5), unless it is named for blocks.
"""

import json
import struct
import uuid
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

X = [1.5, 2.5, 3.5]
Y = [4.0, 6.0, 5.0]
IDS = ["a", "b", "c"]
TIMES = pa.array([1, 2, 3], pa.timestamp("ns"))


def write(name, columns, metadata=None, **options):
    table = pa.table(columns).replace_schema_metadata(metadata)
    pq.write_table(table, f"{name}.parquet", store_schema=bool(metadata), **options)


def geo(name, points, encoding, **more):
    about = {"encoding": encoding, "geometry_types": ["Point"], **more}
    notes = {"version": "1.1.0", "primary_column": "place", "columns": {"place": about}}
    write(name, {"id": IDS, "place": points}, {"geo": json.dumps(notes)})


indexes = {
    "named-numbers": pd.Index([1001, 1007, 1003], name="store"),
    "named-text": pd.Index(IDS, name="site"),
    "unnamed-numbers": pd.Index([7, 3, 9]),
    "named-range": pd.RangeIndex(10, 40, 10, name="store"),
    "unnamed-range": pd.RangeIndex(5, 2, -1),
    "default": pd.RangeIndex(3),
    "levels": pd.MultiIndex.from_arrays([["n", "n", "s"], [1, 2, 1]], names=["region", "shop"]),
}
for kind, index in indexes.items():
    pd.DataFrame({"x": X, "y": Y}, index=index).to_parquet(f"index-{kind}.parquet")
pd.DataFrame({"x": X, "y": Y}).set_index(["x", "y"]).to_parquet("index-of-coordinates.parquet")

halves = pa.ListArray.from_arrays([0, 2, 4, 6], np.column_stack([X, Y]).ravel().astype("float16"))
write("float16", {"id": IDS, "label": [0, 1, 0], "embedding": halves})
write("nanosecond-ids", {"id": TIMES, "x": X, "y": Y})
write("nanoseconds-unused", {"id": IDS, "seen": TIMES, "x": X, "y": Y})
uuids = pa.array([uuid.UUID(int=k).bytes for k in range(3)], pa.uuid())
write("uuid-ids", {"id": uuids, "x": X, "y": Y})
write("brotli", {"id": IDS, "x": X, "y": Y}, compression="brotli")
SPLIT = {"use_dictionary": False, "use_byte_stream_split": ["x", "y", "n_rows"]}
write("split-doubles", {"id": IDS, "x": X, "y": Y}, **SPLIT)
write("split-integers", {"id": IDS, "x": X, "y": [4, 6, 5]}, **SPLIT)
BLOCK = {"block_row": [0], "block_col": [0], "n_rows": [1], "n_cols": [1], "values": [[1.0]]}
write("brotli-blocks", BLOCK, compression="brotli")
write("split-integer-blocks", BLOCK, **SPLIT)

wkb = [struct.pack("<BIdd", 1, 1, x, y) for x, y in zip(X, Y, strict=True)]
geo("geo-wkb", wkb, "WKB")
geo("geo-native", [{"x": x, "y": y} for x, y in zip(X, Y, strict=True)], "point")
geo("geo-projected", wkb, "WKB", crs={"id": {"authority": "EPSG", "code": 3857}})


class Geometry(pa.ExtensionType):
    """What pyarrow writes as Parquet's own type GEOMETRY."""

    def __init__(self):
        super().__init__(pa.binary(), "geoarrow.wkb")

    def __arrow_ext_serialize__(self):
        return b'{"crs": "EPSG:3857"}'

    @classmethod
    def __arrow_ext_deserialize__(cls, storage_type, serialized):
        return cls()


write("geo-type", {"id": IDS, "place": Geometry().wrap_array(pa.array(wkb))})

SHEETS = {
    "Hidden": [["x"], [9]],
    "Shops": [
        [None, "Spring report"],
        [],
        [None, "id", "weight", "x", "opened", "remark"],
        [None, 'Zürich, "old"', 40, 1.234, date(1970, 2, 1), "two\nlines"],
        [None, 2139, 60.0, 1e-7, datetime(1970, 1, 3, 18)],
    ],
    "Edge list": [["from", "to", "cost"], [1, "x", 2.5], [2, "x", 3]],
    "Tableau": [
        [None, "Leeds", "York", "Supply"],
        ["North", 4, 6, 30],
        ["South", 7, 3, 40],
        ["Demand", 45, 25],
    ],
    "Faults": [["id", "x"], ["a", 1], [], ["b", 2], ["c", "#DIV/0!"]],
    "Formulas": [["id", "x"], ["a", "=1+1"]],
    "Text": [["x", "y"], ["1.250,5", "0,5"], [2, 1.234]],
    "Empty": [],
}
book = openpyxl.Workbook()
book.remove(book.active)
for title, rows in SHEETS.items():
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
book.active = 1
book["Hidden"].sheet_state = "hidden"
book["Shops"]["B5"].number_format = "00000"
book["Shops"]["D4"].number_format = '0.0 "days"'
book.save("book.xlsx")
