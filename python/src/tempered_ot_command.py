"""The `tempered-ot` command: the project's launch script, on the Spark inside PySpark.

It stands outside the package so that it imports neither pandas nor PySpark.
"""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path


def main() -> None:
    """Becomes the launch script."""
    if not os.environ.get("SPARK_HOME"):
        spark = _folder_of("pyspark")
        if spark is None or not (spark / "jars").is_dir():
            sys.exit("tempered-ot: found no Spark. Run 'pip install pyspark', or set SPARK_HOME.")
        os.environ["SPARK_HOME"] = str(spark)
    engine = Path(__file__).parent / "tempered_ot/engine"
    bash = shutil.which("bash")
    if bash is None:
        sys.exit(
            "tempered-ot: found no bash. Without it, run"
            f" spark-submit {engine / 'lib/tempered-ot.jar'} COMMAND [options]."
        )
    os.execv(bash, [bash, str(engine / "submit-scripts/tempered-ot"), *sys.argv[1:]])


def _folder_of(package: str) -> Path | None:
    spec = find_spec(package)
    return Path(spec.origin).parent if spec and spec.origin else None
