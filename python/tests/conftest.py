"""One session for all tests, which the package starts.

SPARK_REMOTE names a Connect server to use instead. With TEST_MASTER the tests start the session on
that master themselves, without the jar, as a user would.
"""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
import tempered_ot
from pyspark.sql import SparkSession

CHECKOUT = Path(__file__).resolve().parents[2]
REMOTE = "SPARK_REMOTE" in os.environ
MASTER = os.environ.get("TEST_MASTER")


@pytest.fixture(scope="session")
def workplace(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """Where the JVM runs. Like the project's root, it has examples/."""
    folder = Path(os.environ.get("TEST_WORKPLACE") or tmp_path_factory.mktemp("workplace"))
    if not (folder / "examples").exists():
        (folder / "examples").symlink_to(CHECKOUT / "examples")
    os.chdir(folder)
    return folder


@pytest.fixture(scope="session")
def spark(workplace: Path) -> Iterator[SparkSession]:
    os.environ.update(
        PYSPARK_PYTHON=sys.executable,
        SPARK_LOCAL_IP="127.0.0.1",
        # For a JVM that lives a minute, the optimising compiler is only a burden.
        JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1 -Dtemperedot.kernel=scalar",
    )
    if MASTER:
        SparkSession.builder.master(MASTER).config("spark.ui.enabled", "false").getOrCreate()
    session = SparkSession.active() if MASTER else tempered_ot.session()
    session.conf.set("spark.sql.shuffle.partitions", "2")
    yield session
    session.stop()


@pytest.fixture
def classic(spark: SparkSession) -> SparkSession:
    if REMOTE:
        pytest.skip("needs the JVM of a classic session")
    return spark


@pytest.fixture
def rng() -> np.random.Generator:
    return np.random.default_rng(15)
