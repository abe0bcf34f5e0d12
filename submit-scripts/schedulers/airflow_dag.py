"""An Airflow 3 DAG that solves once a day, by way of solve-day.sh.

Each day starts from the result of the day before. A killed run, a failing store or a locked output
is retried, and the retry resumes from the checkpoint. A verdict on the input is not retried.
"""

import os
import shlex
import subprocess
from datetime import datetime, timedelta

from airflow.sdk import dag, get_current_context, task

try:
    from airflow.sdk.exceptions import AirflowFailException
except ImportError:  # Airflow 3.0 and 3.1
    from airflow.exceptions import AirflowFailException  # type: ignore[no-redef]

HOME = os.environ.get("TEMPERED_OT_HOME", "/opt/tempered-ot")
JOB_FILE = os.environ.get("TEMPERED_OT_JOB", "/etc/plan.properties")
RESULTS = os.environ.get("TEMPERED_OT_RESULTS", "/data/plans")
# Such as "--properties-file /opt/tempered-ot/conf/yarn.conf".
SPARK_OPTIONS = shlex.split(os.environ.get("TEMPERED_OT_SPARK_OPTIONS", ""))
RETRY_DELAY = timedelta(seconds=int(os.environ.get("TEMPERED_OT_RETRY_SECONDS", "300")))
VERDICTS = {2: "the input is invalid", 3: "no plan exists", 4: "the solver did not converge"}


@task(retries=2, retry_delay=RETRY_DELAY)
def solve() -> str:
    run = get_current_context()["dag_run"]
    # A run that is triggered by hand or by an asset may have no logical date, and then no ds.
    day = (run.logical_date or run.run_after).strftime("%Y-%m-%d")
    script = f"{HOME}/submit-scripts/schedulers/solve-day.sh"
    command = [script, JOB_FILE, RESULTS, day, *SPARK_OPTIONS]
    # Airflow logs each line of standard error as an error, and the job's progress goes there.
    status = subprocess.run(command, stderr=subprocess.STDOUT, check=False).returncode
    if status in VERDICTS:
        raise AirflowFailException(f"No result for {day}: {VERDICTS[status]}. The log says why.")
    if status != 0:
        raise RuntimeError(f"The run for {day} failed or was killed. The log says more.")
    return f"{RESULTS}/{day}"


@dag(
    schedule="@daily",
    start_date=datetime(2026, 1, 1),
    catchup=False,
    max_active_runs=1,
)
def tempered_ot() -> None:
    solve()


tempered_ot()
