"""Jobs on the cluster, with and without faults. Each fault waits for the moment that it needs."""

import re
import time
from collections import Counter
from pathlib import Path

import bucket
import hosts
import psutil
import standalone
from hosts import Process, require
from stage import SPREAD, Stage

# Stored by a release, and of another problem than the scenarios solve.
EARLIER = hosts.ROOT / "spark-job/src/test/resources/formats/v1/result"
CUT_SECONDS = 60
SECOND_ATTEMPT = r"Starting task \d+\.1 "


def plain(stage: Stage) -> None:
    """From S3 to S3 gives the local plan, and no file is written twice or copied."""
    neighbour = f"{stage.output}-of-another-job"
    stage.store.begin_upload(f"{neighbour}/file")
    stage.ends(stage.solve(*SPREAD), 0)
    stage.require_local_plan(stage.output, to_the_bit=True)
    require_written_once(stage, stage.output)
    require(stage.store.open_uploads(neighbour), "another job's upload to be left alone")
    logs = stage.cluster.latest_logs("app-*")
    busy = sorted(host for host, log in logs.items() if "Finished task" in log)
    require(busy == standalone.WORKERS, f"tasks on both workers, but they ran on {busy}")


def worker_killed(stage: Stage) -> None:
    """A worker dies with its executor and its cached strips, in the middle of a task."""
    job = solve_with_checkpoints(stage)
    host, _ = catch_in_task(stage, job)
    stage.cluster.workers[host].kill()
    stage.ends(job, 0)
    require(re.search(SECOND_ATTEMPT, stage.driver_log(job)), "the lost task to be run again")
    stage.require_local_plan(stage.output, to_the_bit=True)


def link_cut(stage: Stage) -> None:
    """A worker loses its link for a minute, in the middle of a task."""
    job = solve_with_checkpoints(stage)
    host, executor = catch_in_task(stage, job)
    hosts.plug(host, connected=False)
    try:
        executor.resume()
        time.sleep(CUT_SECONDS / 2)
        require("_SUCCESS" not in stage.store.names(stage.output), "the cut to hold the job up")
        time.sleep(CUT_SECONDS / 2)
    finally:
        hosts.plug(host, connected=True)
    stage.ends(job, 0)
    stage.require_local_plan(stage.output, to_the_bit=True)


def driver_killed(stage: Stage) -> None:
    """The driver is killed, and the same command resumes from its checkpoint."""
    job = solve_with_checkpoints(stage)
    if stage.mode == "client":
        job.kill()
    else:
        next(filter(None, map(stage.cluster.driver_on, standalone.WORKERS))).kill()
        job.finish()
    left = stage.store.names(stage.output)
    require("_SUCCESS" not in left and any("_lock" in name for name in left), "a lock, no result")
    stage.cluster.ready()
    stage.ends(stage.solve(*resumable(stage)), 0)
    stage.require_local_plan(stage.output, to_the_bit=False)
    stage.require_note(stage.output, "Resumed from")
    require(not stage.store.names(stage.checkpoints), "the checkpoints to be removed")


def store_fails(stage: Stage) -> None:
    """The store fails at three points of replacing a result, and the earlier one stays whole."""
    store, output = stage.store, stage.output
    store.put(output, EARLIER)
    sending = rf"PUT /{bucket.NAME}/{output}/plan/.*partNumber"
    completing = rf"POST /{bucket.NAME}/{output}/plan/.*uploadId"

    # The store is gone for good while the tasks upload.
    with store.failing(start=sending, refuse=""):
        stage.ends(stage.solve("--overwrite"), 1)
    require_earlier(stage)

    # The store is gone for good when the earlier result is aside and the new one half there.
    stage.cluster.ready()
    with store.failing(start=completing, refuse=""):
        stage.ends(stage.solve("--overwrite"), 1)
    require("_SUCCESS" not in store.names(output), "no _SUCCESS on half a result")

    # The next run puts it back first. Its own swap is then refused, and it undoes that itself.
    stage.cluster.ready()
    with store.failing(start=completing, refuse=completing):
        stage.ends(stage.solve("--overwrite"), 1)
    require_earlier(stage)
    require(store.summary(output, "_FAILED.json")["status"] == "failed", "a report of the failure")
    require(not store.open_uploads(output), "the uploads of all three runs to be aborted")

    stage.cluster.ready()
    stage.ends(stage.solve("--overwrite"), 0)
    stage.require_local_plan(output, to_the_bit=False)


def refusal(stage: Stage) -> None:
    """Bad input, found while executors are starting, gives its message and no stack trace."""
    broken = hosts.SCRATCH / "broken.csv"
    broken.write_text("id,lat,lon\nfirst,47,8\nsecond,147,9\n")
    stage.store.put("broken.csv", broken)
    for source in ["absent.csv", "broken.csv"]:
        job = stage.cluster.spark_submit(
            f"{stage.cluster.version}-refusal",
            *(*stage.cluster.options("client"), standalone.local_jar(), "solve"),
            *("--source", bucket.uri(source), "--target", bucket.uri("targets.parquet")),
            *("--metric", "haversine", "--output", bucket.uri(stage.output)),
        )
        stage.ends(job, 2)
        printed = job.log.read_text()
        require(source in printed, f"a message that names {source}; see {job.log}")
        require(not re.search(r"Exception|\tat ", printed), f"no stack trace; see {job.log}")


def session(stage: Stage) -> None:
    """Other commands run in a PySpark session that outlives them and reads their results."""
    stage.store.put("examples", hosts.ROOT / "examples/matching")
    stage.store.put(f"{stage.folder}/earlier", EARLIER)
    job = stage.cluster.spark_submit(
        f"{stage.cluster.version}-session",
        *(*stage.cluster.options("client"), "--jars", standalone.local_jar()),
        *(Path(__file__).with_name("guest.py"), bucket.uri(""), bucket.uri(stage.folder)),
    )
    stage.ends(job, 0)
    require("The session outlived" in job.log.read_text(), f"guest.py to end; see {job.log}")
    for name in ["pairs", "best", "drawn", "blocks", "dense"]:
        stage.require_published(f"{stage.folder}/{name}")
        require_written_once(stage, f"{stage.folder}/{name}")
    second_part = rf"PUT /{bucket.NAME}/{stage.folder}/dense/plan.csv.*partNumber=2"
    require(any(re.match(second_part, line) for line in stage.store.requests()), "a second part")


def resumable(stage: Stage) -> list[str]:
    return [*SPREAD, "--checkpoint", bucket.uri(stage.checkpoints), "--verbose"]


def solve_with_checkpoints(stage: Stage) -> Process:
    """A job that has begun to iterate."""
    job = stage.solve(*resumable(stage))
    job.meanwhile("a checkpoint", lambda: stage.store.names(stage.checkpoints))
    return job


def catch_in_task(stage: Stage, job: Process) -> tuple[str, psutil.Process]:
    """A worker without the driver, and its executor, which is suspended in a task."""
    host = next(host for host in standalone.WORKERS if not stage.cluster.driver_on(host))
    executor = job.meanwhile(f"a task on {host}", lambda: stage.cluster.freeze_in_task(host))
    require(not stage.store.open_uploads(stage.output), "the job to be solving still")
    return host, executor


def require_written_once(stage: Stage, output: str) -> None:
    prefix = f"/{bucket.NAME}/{output}/"
    requests = [line for line in stage.store.requests() if prefix in line]
    copies = [line for line in requests if line.startswith("COPY")]
    require(not copies, f"no copy, but the store got {copies[:3]}")
    later_part = r"partNumber=(?!1\b)"
    firsts = [line for line in requests if not re.search(later_part, line)]
    writes = Counter(line.split("?")[0] for line in firsts)
    for name in stage.store.names(output):
        require(writes[f"PUT {prefix}{name}"] == 1, f"{name} to be sent once")


def require_earlier(stage: Stage) -> None:
    """Readers see the earlier result, byte for byte, and nothing else."""
    stored = {
        str(file.relative_to(EARLIER)): file.read_bytes()
        for file in EARLIER.rglob("*")
        if file.is_file()
    }
    found = {
        name: stage.store.read(f"{stage.output}/{name}")
        for name in stage.store.names(stage.output)
        if name in stored or not name.startswith("_")
    }
    require(found == stored, f"the earlier result, whole, but found {sorted(found)}")
