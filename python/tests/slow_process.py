"""What shows only in a process of its own. `run-tests --all` runs this file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

USERS_SESSION = """
from pyspark.sql import SparkSession
spark = SparkSession.builder.master("local[2]").config("spark.ui.enabled", False).getOrCreate()
"""
CALLS = """
import tempered_ot

try:
    tempered_ot.match([[0.0], [float("nan")]], [[1.0], [2.0]])
except tempered_ot.TransportError as error:
    print(type(error).__name__, error)
print(tempered_ot.emd([], [], [[2, 1], [1, 2]]).tolist())
"""


def run(program: str, folder: Path, **changes: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"SPARK_LOCAL_IP": "127.0.0.1"} | changes
    command = [sys.executable, "-c", program]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("start", ["", USERS_SESSION], ids=["ours", "the user's"])
def test_a_session_logs_no_trace_of_bad_input(start: str, tmp_path: Path) -> None:
    ran = run(start + CALLS, tmp_path)
    assert ran.stdout.startswith("InvalidInputError"), ran.stderr
    assert ran.stdout.endswith("[[0.0, 0.5], [0.5, 0.0]]\n"), ran.stderr
    assert "\tat " not in ran.stderr


def test_a_machine_without_java_is_told_so(tmp_path: Path) -> None:
    ran = run(CALLS, tmp_path, PATH=str(tmp_path), JAVA_HOME="")
    assert "SetupError Tempered OT needs Java 17" in ran.stdout


def test_add_jar_in_local_mode_is_refused_with_the_setting(tmp_path: Path) -> None:
    program = """
import tempered_ot
spark.sql(f"ADD JAR '{tempered_ot.jar_path()}'")
try:
    spark.read.format("tempered_ot").load(cost="costs.csv")
except Exception as error:
    print(error)
"""
    assert "spark.jars" in run(USERS_SESSION + program, tmp_path).stdout
