"""An Airflow 3 DAG that solves once a day, and lets the output's markers say whether that worked.

A killed run is retried, and resumes from its checkpoint. A verdict on the data is not retried.
"""

import json
import os
import subprocess
from datetime import datetime, timedelta

from airflow.exceptions import AirflowFailException
from airflow.sdk import ObjectStoragePath, dag, task

HOME = os.environ.get("TEMPERED_OT_HOME", "/opt/tempered-ot")
JOB_FILE = os.environ.get("TEMPERED_OT_JOB", "/etc/plan.properties")
RESULTS = os.environ.get("TEMPERED_OT_RESULTS", "file:///data/plans")
SPARK_OPTIONS: list[str] = []  # Such as ["--properties-file", f"{HOME}/conf/yarn.conf"].
FINAL_STATUSES = {"invalid_input", "infeasible", "not_converged"}


@task(retries=2, retry_delay=timedelta(minutes=5))
def solve(ds: str | None = None) -> str:
    output = f"{RESULTS}/{ds}"
    success = ObjectStoragePath(output) / "_SUCCESS"
    failure = ObjectStoragePath(output) / "_FAILED.json"
    if not success.exists():
        # An earlier try's report must not be taken for this one's.
        failure.unlink(missing_ok=True)
        command = [f"{HOME}/submit-scripts/tempered-ot", *SPARK_OPTIONS, "solve"]
        options = [
            "--config",
            JOB_FILE,
            "--output",
            output,
            "--checkpoint",
            f"{RESULTS}/_checkpoints",
        ]
        # In cluster mode the exit status is spark-submit's, which can be 0 for a failed driver.
        subprocess.run([*command, *options], check=False)
    if success.exists():
        return output
    if not failure.exists():
        raise RuntimeError(f"The run left no marker in {output}: it was killed or refused.")
    summary = json.loads(failure.read_text())
    if summary["status"] in FINAL_STATUSES:
        raise AirflowFailException(summary["message"])
    raise RuntimeError(summary["message"])


@dag(schedule="@daily", start_date=datetime(2026, 1, 1), catchup=False, max_active_runs=1)
def tempered_ot() -> None:
    solve()


tempered_ot()
