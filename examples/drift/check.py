"""Reads the summary of `distance --each-column --json`, and exits 1 if a column has drifted."""

import json
import sys
from pathlib import Path

LIMIT = 0.5


def main() -> int:
    summary = json.loads(Path(sys.argv[1]).read_text())
    # There is no scaled distance where a constant has moved, or where a side has no values.
    drifted = [row for row in summary["columns"] if row["scaled"] is None or row["scaled"] > LIMIT]
    for row in drifted:
        place = " ".join(str(row[key]) for key in [*summary.get("by", []), "column"])
        size = "is unlike" if row["scaled"] is None else f"is {row['scaled']:.1f} deviations from"
        print(f"{place} {size} the reference")
    return 1 if drifted else 0


if __name__ == "__main__":
    sys.exit(main())
