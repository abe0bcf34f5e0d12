"""The shipped scheduler examples, submitting to the cluster."""

import shlex
from datetime import UTC, datetime
from typing import Any

import bucket
import hosts
import pyarrow.parquet as pq
import standalone
from hosts import Process, require
from stage import PROBLEM, SOURCES, Stage

EXAMPLES = hosts.ROOT / "submit-scripts/schedulers"
AIRFLOW = hosts.CACHE / "airflow/bin"
SERVER = "http://127.0.0.1:8081"


def daily_job(stage: Stage, day: str) -> dict[str, str]:
    """The settings for a job file that only the client has, with the usual sources on one day."""
    stage.store.put(f"{stage.folder}/{day}.parquet", hosts.SCRATCH / "sources.parquet")
    options = dict(zip(PROBLEM[::2], PROBLEM[1::2], strict=True))
    options["--source"] = bucket.uri(stage.folder + "/{date}.parquet")
    options["--target"] = bucket.uri("targets.parquet")
    job = hosts.SCRATCH / "job.properties"
    job.write_text("".join(f"{flag[2:]} = {value}\n" for flag, value in options.items()))
    jar = standalone.local_jar() if stage.mode == "client" else bucket.uri(standalone.JAR)
    return stage.cluster.environment | {
        "TEMPERED_OT_JAR": str(jar),
        "TEMPERED_OT_HOME": str(hosts.ROOT),
        "TEMPERED_OT_JOB": str(job),
        "TEMPERED_OT_RESULTS": bucket.uri(stage.output),
        "TEMPERED_OT_SPARK_OPTIONS": shlex.join(stage.cluster.options(stage.mode)),
        "TEMPERED_OT_RETRY_SECONDS": "5",
    }


def cron(stage: Stage) -> None:
    """nightly.sh solves today's problem on S3, and submits nothing when it is run again."""
    today = f"{datetime.now(UTC):%F}"
    settings = daily_job(stage, today) | {"TZ": "UTC"}
    command: list[object] = [EXAMPLES / "nightly.sh", settings["TEMPERED_OT_JOB"]]
    command += [bucket.uri(stage.output), *stage.cluster.options(stage.mode)]
    earlier = len(stage.cluster.state()["completedapps"])
    for _ in range(2):
        run = Process("client", "cron", command, settings)
        require(run.finish() == 0, f"exit 0; see {run.log}")
        stage.cluster.ready()
    stage.require_local_plan(f"{stage.output}/{today}", to_the_bit=False)
    require(len(stage.cluster.state()["completedapps"]) == earlier + 1, "one application")


def airflow(stage: Stage) -> None:
    """Airflow retries a date after a fault, warm-starts the next, and gives up on bad input."""
    first, second = "2026-01-01", "2026-01-02"
    fewer = hosts.SCRATCH / "fewer.parquet"
    pq.write_table(pq.read_table(hosts.SCRATCH / "sources.parquet").slice(SOURCES // 10), fewer)
    stage.store.put(f"{stage.folder}/{first}.parquet", fewer)
    with Airflow(stage.folder, daily_job(stage, second)) as server:
        uploads = rf"POST /{bucket.NAME}/{stage.output}/{first}/plan/"
        with stage.store.failing(start=uploads, refuse=uploads):
            server.trigger("first", first)
            hosts.wait_for("a retry", lambda: server.has_ended_a_try("first"), pause=2)
        require(server.outcome("first") == ("success", 2), "the first date to take two tries")
        stage.require_published(f"{stage.output}/{first}")
        stage.require_note(f"{stage.output}/{first}", "Resumed from")

        server.trigger("second", second)
        require(server.outcome("second") == ("success", 1), "the second date to take one try")
        stage.require_local_plan(f"{stage.output}/{second}", to_the_bit=False)
        start = f"Warm start from {bucket.uri(stage.output)}/{first}"
        stage.require_note(f"{stage.output}/{second}", start)

        # A run without a logical date is for today, whose sources do not exist.
        server.trigger("undated", None)
        require(server.outcome("undated") == ("failed", 1), "invalid input to take one try")
        report = stage.store.summary(f"{stage.output}/{datetime.now(UTC):%F}", "_FAILED.json")
        require(report["status"] == "invalid_input", "a report of invalid input")


class Airflow:
    """An API server and a scheduler, which runs only what it is asked to."""

    def __init__(self, name: str, settings: dict[str, str]) -> None:
        self.settings = settings | {
            "PATH": f"{AIRFLOW}:{hosts.ENVIRONMENT['PATH']}",
            "AIRFLOW_HOME": str(hosts.SCRATCH / "airflow" / name),
            "AIRFLOW__CORE__DAGS_FOLDER": str(EXAMPLES),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "False",
            "AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION": "False",
            "AIRFLOW__CORE__PARALLELISM": "1",
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_ALL_ADMINS": "True",
            "AIRFLOW__CORE__EXECUTION_API_SERVER_URL": f"{SERVER}/execution/",
            "AIRFLOW__API__BASE_URL": SERVER,
            "AIRFLOW__SCHEDULER__USE_JOB_SCHEDULE": "False",
            "AIRFLOW__METRICS__OTEL_ON": "False",
            "AIRFLOW__TRACES__OTEL_ON": "False",
            "AIRFLOW__USAGE_DATA_COLLECTION__ENABLED": "False",
            "SCARF_ANALYTICS": "false",
            "DO_NOT_TRACK": "1",
        }
        self.daemons: list[Process] = []
        self.token = ""

    def __enter__(self) -> "Airflow":
        for step in ["db migrate", "dags reserialize"]:
            process = self.start(step)
            require(process.finish() == 0, f"airflow {step} to succeed; see {process.log}")
        self.daemons = [
            self.start("api-server --host 127.0.0.1 --port 8081 --workers 1"),
            self.start("scheduler --skip-serve-logs"),
        ]
        return self

    def __exit__(self, *failure: object) -> None:
        for daemon in self.daemons:
            daemon.kill()

    def start(self, words: str) -> Process:
        command: list[object] = [AIRFLOW / "airflow", *words.split()]
        return Process("client", f"airflow-{command[1]}", command, self.settings)

    def ask(self, path: str, body: object = None) -> Any:
        self.token = self.token or self.daemons[0].meanwhile(
            "Airflow to answer", lambda: bucket.fetch(f"{SERVER}/auth/token")["access_token"]
        )
        url = f"{SERVER}/api/v2/dags/tempered_ot/dagRuns{path}"
        return bucket.fetch(url, body, "GET" if body is None else "POST", self.token)

    def trigger(self, run: str, day: str | None) -> None:
        self.ask("", {"dag_run_id": run, "logical_date": day and f"{day}T00:00:00Z"})

    def task(self, run: str) -> tuple[str, int]:
        found = self.ask(f"/{run}/taskInstances/solve")
        return found["state"], found["try_number"]

    def has_ended_a_try(self, run: str) -> bool:
        state, tries = self.task(run)
        return tries > 1 or state in ("up_for_retry", "success", "failed")

    def outcome(self, run: str) -> tuple[str, int]:
        """The state of the task at the end of the run, and the number of its tries."""
        hosts.wait_for(
            f"the end of the run '{run}'",
            lambda: self.ask(f"/{run}")["state"] in ("success", "failed"),
            pause=2,
        )
        return self.task(run)
