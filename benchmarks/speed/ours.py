"""Runs Tempered OT: as a user would, or warm inside one JVM."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from inputs import WORK

SPARK = Path(".cache/spark-3.5.10").resolve()
JAR = Path("spark-job/target/tempered-ot.jar").resolve()
OWN = Path("benchmarks/target/classes").resolve()
VECTOR = "--add-modules=jdk.incubator.vector"
JAVA = os.path.join(os.environ["JAVA_HOME"], "bin/java") if "JAVA_HOME" in os.environ else "java"
OUTPUT = WORK / "result"


def output_of(command: list[str], **environment: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)}\nexit {done.returncode}\n{done.stderr[-3000:]}")
    return done.stdout


def solve(
    *options: object, heap: str = "", submit: Sequence[str] = (), verb: str = "solve"
) -> dict[str, Any]:
    """The summary of a converged run, with the whole process's seconds as "wall"."""
    command = ["submit-scripts/tempered-ot", *submit, *(["--driver-memory", heap] if heap else [])]
    command += [verb, *map(str, options), "--output", str(OUTPUT), "--overwrite", "--json"]
    start = time.perf_counter()
    summary: dict[str, Any] = json.loads(output_of(command))
    summary["wall"] = time.perf_counter() - start
    shown = ("wall", "seconds", "iterations", "cost_passes", "nonzeros", "kernel")
    print("   ", {key: summary[key] for key in shown}, file=sys.stderr)
    return summary


def live_megabytes(options: list[str], seconds: int) -> int:
    """The most that a solve's heap holds after a full collection, forced every so many seconds."""
    log = (WORK / "gc.log").resolve()
    submit = ["--conf", f"spark.cleaner.periodicGC.interval={seconds}s"]
    solve(*options, heap="8g", submit=[*submit, "--driver-java-options", f"-Xlog:gc:file={log}"])
    return max(map(int, re.findall(r"Pause Full.*->(\d+)M", log.read_text())))


def verify() -> None:
    """Fails unless the last result's files bear out its summary."""
    output_of(["submit-scripts/tempered-ot", "verify", str(OUTPUT)])


def start(master: str, name: str, *arguments: object) -> subprocess.Popen[str]:
    """Submits one of the benchmarks' own classes, with pipes to and from it."""
    path = f"{JAR}:{OWN}"
    tuning = f"{VECTOR} -XX:+UseParallelGC -XX:+UseTransparentHugePages"
    tuning += f" -Dlog4j2.configurationFile={Path('conf/log4j2.properties').resolve()}"
    command = [JAVA, f"@{SPARK}/jvm-options", *tuning.split(), "-Xmx16g"]
    command += ["-XX:InitialRAMPercentage=8", "-XX:MetaspaceSize=256m"]
    command += ["-cp", f"{path}:{SPARK}/jars/*", "org.apache.spark.deploy.SparkSubmit"]
    command += ["--properties-file", "conf/laptop.conf", "--master", master]
    for setting in (
        f"executor.extraClassPath={path}",
        f"executor.extraJavaOptions={tuning}",
        "executor.memory=9g",
        "scheduler.minRegisteredResourcesRatio=1",
    ):
        command += ["--conf", f"spark.{setting}"]
    command += ["--class", f"io.temperedot.benchmarks.speed.{name}", "spark-internal"]
    spark = {"SPARK_HOME": str(SPARK), "SPARK_SCALA_VERSION": "2.12", "SPARK_LOCAL_IP": "127.0.0.1"}
    return subprocess.Popen(
        [*command, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | spark,
    )


def warm(master: str, *arguments: object) -> list[dict[str, float]]:
    """Runs WarmSolves five times in one session."""
    process = start(master, "WarmSolves", *arguments, 5)
    text = process.communicate()[0]
    if process.returncode != 0:
        sys.exit(f"WarmSolves ended with exit {process.returncode}")
    runs: list[dict[str, float]] = json.loads(text.splitlines()[-1])
    print("   ", runs, file=sys.stderr)
    return runs


def kernels(*options: str) -> dict[tuple[str, str], float]:
    """Runs JMH. Gives seconds by benchmark and kernel."""
    path = f"{JAR}:{OWN}:{Path('benchmarks/target/jmh-classpath').read_text()}"
    results = WORK / "jmh.json"
    output_of(
        [JAVA, "-cp", path, "org.openjdk.jmh.Main", *options, "-rf", "json", "-rff", str(results)]
    )
    return {
        (r["benchmark"].split(".")[-1], r["params"]["kernel"]): r["primaryMetric"]["score"] / 1000
        for r in json.loads(results.read_text())
    }
