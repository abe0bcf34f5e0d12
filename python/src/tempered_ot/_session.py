"""Finds or starts a Spark session, and gives it the jar."""

import os
import re
import shutil
import sys
from contextlib import suppress
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import pyspark
from pyspark.errors import PySparkRuntimeError
from pyspark.sql import SparkSession

from ._errors import SetupError

_ENGINE = Path(str(distribution("tempered-ot").locate_file("tempered_ot/engine")))
_A_CLASS = "io/temperedot/TemperedOt.class"
_JAVA_ADVICE = "Tempered OT needs Java 17 or later. Install it, or set JAVA_HOME to it."

_applications_served: set[str] = set()


def jar_path() -> str:
    """The path of the jar inside this package, as for `spark.jars` or a Connect server."""
    return str(_ENGINE / "lib" / "tempered-ot.jar")


def session() -> SparkSession:
    """The active Spark session, or else a new local one, ready for Tempered OT.

    The other functions call this themselves. Call it before you use the data source `tempered_ot`,
    or load a pipeline, in a session that was started without the jar.
    """
    try:
        spark = SparkSession.active()
    except PySparkRuntimeError:
        spark = None
    return with_jar(spark or _start())


def is_remote(spark: SparkSession) -> bool:
    return type(spark).__module__.startswith("pyspark.sql.connect")


def is_local(spark: SparkSession) -> bool:
    """Whether the driver and all tasks run on this machine, and so see its files."""
    return not is_remote(spark) and bool(re.fullmatch(r"local(\[.*\])?", spark.sparkContext.master))


def with_jar(spark: SparkSession) -> SparkSession:
    """Adds the jar to a classic session that lacks it. A Connect server must have it already."""
    if is_remote(spark):
        return spark
    context: Any = spark.sparkContext
    if context._jsc is None:
        raise SetupError("This Spark session has been stopped. Start another.")
    if context.applicationId in _applications_served:
        return spark
    java = context._jvm.java
    if int(java.lang.System.getProperty("java.specification.version").split(".")[0]) < 17:
        raise SetupError(_JAVA_ADVICE)
    loader = java.lang.Thread.currentThread().getContextClassLoader()
    if loader.getResource(_A_CLASS) is None:
        _outermost_of_spark(loader).addURL(java.io.File(jar_path()).toURI().toURL())
    ours = java.io.File(jar_path()).toURI().toString()
    shipped = context._jsc.sc().listJars().mkString(" ")
    if (
        not is_local(spark)
        and ours in loader.getResource(_A_CLASS).toString()
        and "tempered-ot.jar" not in shipped
    ):
        context._jsc.addJar(ours)
    _applications_served.add(context.applicationId)
    return spark


def jar_missing(remote: bool) -> SetupError:
    """Says which setting to add."""
    if remote:
        return SetupError(
            f"The Spark Connect server does not have Tempered OT's jar. Copy {jar_path()} to the"
            " server, and start it with --conf spark.jars=/path/to/tempered-ot.jar."
        )
    return SetupError(
        "This Spark session does not have Tempered OT's jar, and cannot be given it now. Start it"
        f" with the setting spark.jars={jar_path()}."
    )


def _outermost_of_spark(loader: Any) -> Any:
    """The class loader that --jars fills.

    ADD JAR would not do: it gives the tasks of a local session their own copy of every class.
    """
    found = None
    while loader is not None and loader.getClass().getName().startswith("org.apache.spark."):
        if loader.getClass().getName() == "org.apache.spark.util.MutableURLClassLoader":
            found = loader
        loader = loader.getParent()
    if found is None:
        raise jar_missing(remote=False)
    return found


def _start() -> SparkSession:
    builder = SparkSession.builder
    if "SPARK_REMOTE" in os.environ:
        return builder.getOrCreate()
    if not hasattr(pyspark, "SparkContext"):
        raise SetupError(
            "There is no Spark session, and pyspark-client cannot start one. First call"
            " SparkSession.builder.remote('sc://HOST').getOrCreate(), or install pyspark instead."
        )
    # Under spark-submit, and beside a running context, the settings are already made.
    if "PYSPARK_GATEWAY_PORT" in os.environ or pyspark.SparkContext._active_spark_context:
        return builder.getOrCreate()
    if not os.environ.get("JAVA_HOME") and shutil.which("java") is None:
        raise SetupError(_JAVA_ADVICE)
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    for key, value in _local_settings().items():
        builder = builder.config(key, value)
    try:
        return builder.getOrCreate()
    except PySparkRuntimeError as refusal:
        raise SetupError(f"Spark did not start ({refusal}). {_JAVA_ADVICE}") from None


def _local_settings() -> dict[str, str]:
    """Those of the command line on one machine."""
    lines = (_ENGINE / "conf/laptop.conf").read_text().splitlines()
    settings = dict(line.split(maxsplit=1) for line in lines if line.startswith("spark."))
    logging = (_ENGINE / "conf/log4j2.properties").as_uri()
    return settings | {
        "spark.app.name": "Tempered OT",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": os.environ.get("SPARK_DRIVER_MEMORY") or _half_of_memory(),
        "spark.driver.extraJavaOptions": f"{_jvm_options()} -Dlog4j2.configurationFile={logging}",
        # Otherwise a task that runs out of memory ends the JVM before anything is reported.
        "spark.executor.killOnFatalError.depth": "0",
    }


def _jvm_options() -> str:
    """Those that the launch script gives a local driver."""
    takers = {"all", "local"}
    variables = ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS", "SPARK_SUBMIT_OPTS")
    if not any(re.search(r"\+Use\w+GC", os.environ.get(name, "")) for name in variables):
        takers.add("collector")
    with suppress(OSError):
        if "[never]" not in Path("/sys/kernel/mm/transparent_hugepage/enabled").read_text():
            takers.add("linux")
    lines = map(str.split, (_ENGINE / "conf/jvm.options").read_text().splitlines())
    return " ".join(words[1] for words in lines if words and words[0] in takers)


def _half_of_memory() -> str:
    """Of the machine or its container. The other half is for the caller's own arrays."""
    memory = 8 << 30
    with suppress(AttributeError, ValueError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            memory = min(memory, int(Path("/sys/fs/cgroup", limit).read_text()))
    return f"{max(512, memory >> 21)}m"
