"""A master and two workers from the Spark in PyPI's pyspark, and jobs submitted to them."""

import contextlib
import os
import re
import sys
from pathlib import Path
from typing import Any

import bucket
import hosts
import psutil
from hosts import Process

WORKERS = ["worker1", "worker2"]
MASTER = "spark://master:7077"
JAR = "tempered-ot.jar"
# Every JVM here is short-lived, and shares its cores with all the others.
JAVA_OPTIONS = (
    "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Djava.net.preferIPv4Stack=true"
    " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
    " -Dcom.amazonaws.sdk.disableEc2Metadata=true -Daws.disableEc2Metadata=true"
)
SETTINGS = {
    "spark.driver.cores": 1,
    "spark.driver.memory": "768m",
    "spark.executor.cores": 1,
    "spark.executor.memory": "768m",
    "spark.cores.max": 2,
    "spark.default.parallelism": 2,
    "spark.sql.shuffle.partitions": 2,
    "spark.ui.enabled": "false",
}
# The first task waits for both executors, so that a fault on either worker has work to hit.
BOTH_EXECUTORS = {
    "spark.scheduler.minRegisteredResourcesRatio": 1,
    "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
}


def local_jar() -> Path:
    return hosts.ROOT / os.environ["TEMPERED_OT_JAR"]


def conf(settings: dict[str, Any]) -> list[str]:
    return [word for name, value in settings.items() for word in ("--conf", f"{name}={value}")]


class Cluster:
    def __init__(self, version: str, java_options: str) -> None:
        self.java_options = java_options
        self.version = version
        installed = hosts.CACHE / f"pyspark-{version}"
        self.home = installed / "pyspark"
        bucket.write_core_site(hosts.WORK / "hadoop")
        self.environment = {
            "SPARK_HOME": str(self.home),
            "SPARK_DIST_CLASSPATH": f"{installed}/s3/*",
            "HADOOP_CONF_DIR": str(hosts.WORK / "hadoop"),
            "SPARK_LOCAL_DIRS": str(hosts.SCRATCH),
            "SPARK_DAEMON_MEMORY": "384m",
            "JAVA_TOOL_OPTIONS": f"{JAVA_OPTIONS} {java_options} -Djava.io.tmpdir={hosts.SCRATCH}",
            "PYSPARK_PYTHON": sys.executable,
        }
        self.master = self.daemon("master", "master.Master", "--port", "7077")
        self.workers: dict[str, Process] = {}
        self.submitted: list[Process] = []

    def daemon(self, host: str, name: str, *arguments: object) -> Process:
        command = [self.home / "bin/spark-class", f"org.apache.spark.deploy.{name}", *arguments]
        return Process(host, host, [*command, "--host", host], self.environment)

    def state(self) -> dict[str, Any]:
        return bucket.fetch("http://master:8080/json/")

    def ready(self) -> None:
        """Starts any worker that is down, and waits until both are idle."""
        self.master.meanwhile("the master to answer", self.state)
        for host in WORKERS:
            if host not in self.workers or not self.workers[host].running():
                self.workers[host] = self.daemon(
                    host,
                    "worker.Worker",
                    *(MASTER, "--cores", 2, "--memory", "2g"),
                    *("--work-dir", hosts.SCRATCH / self.version),
                )

        def idle() -> bool:
            state = self.state()
            alive = [worker["host"] for worker in state["workers"] if worker["state"] == "ALIVE"]
            return sorted(alive) == WORKERS and not state["activeapps"] + state["activedrivers"]

        self.master.meanwhile("two idle workers", idle)

    def stop(self) -> None:
        for process in [*self.submitted, *self.workers.values(), self.master]:
            process.kill()

    def options(self, mode: str) -> list[str]:
        """The shipped settings for a standalone cluster, cut down to this one."""
        shipped = str(hosts.ROOT / "conf/standalone.conf")
        where = ["--master", MASTER, "--deploy-mode", mode]
        return ["--properties-file", shipped, *where, *conf(SETTINGS)]

    def spark_submit(self, title: str, *arguments: object) -> Process:
        command = [self.home / "bin/spark-submit", *arguments]
        self.submitted.append(Process("client", title, command, self.environment))
        return self.submitted[-1]

    def submit(self, mode: str, *job: object) -> Process:
        jar = local_jar() if mode == "client" else bucket.uri(JAR)
        main = ["--class", "io.temperedot.internal.cli.Main"]
        options = [*self.options(mode), *conf(BOTH_EXECUTORS), *main]
        return self.spark_submit(f"{self.version}-{mode}", *options, jar, *job)

    def jvm(self, host: str, main_class: str) -> psutil.Process | None:
        for process in self.workers[host].family():
            with contextlib.suppress(psutil.NoSuchProcess):
                if any(word.endswith(main_class) for word in process.cmdline()):
                    return process
        return None

    def driver_on(self, host: str) -> psutil.Process | None:
        return self.jvm(host, ".DriverWrapper")

    def freeze_in_task(self, host: str) -> psutil.Process | None:
        """Suspends the host's executor and returns it, if it holds strips and is in a task."""
        executor = self.jvm(host, ".CoarseGrainedExecutorBackend")
        if executor is None:
            return None
        executor.suspend()
        log = Path(executor.cwd()).relative_to(hosts.SCRATCH) / "stderr"
        said = (hosts.folder_of(host) / log).read_text()
        steps = re.findall(r"(Running|Finished) task", said)
        if "Found block rdd_" in said and steps[-1] == "Running":
            return executor
        executor.resume()
        return None

    def latest_logs(self, pattern: str) -> dict[str, str]:
        """By host, what the latest driver ("driver-*") or application ("app-*") logged there."""
        found = [
            (folder.name, host, folder)
            for host in WORKERS
            for folder in (hosts.folder_of(host) / self.version).glob(pattern)
        ]
        return {
            host: "".join(log.read_text() for log in folder.rglob("stderr"))
            for name, host, folder in found
            if name == max(found)[0]
        }
