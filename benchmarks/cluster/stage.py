"""What a scenario works with: the cluster, the bucket, one problem, and its plan in local mode."""

from dataclasses import dataclass
from pathlib import Path

import bucket
import hosts
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import standalone
from hosts import Process, require

SOURCES, TARGETS = 1500, 60
PROBLEM = ["--metric", "haversine", "--links", "3"]
# Every pass then runs on the executors, however small the problem is.
SPREAD = ["--gather-limit", "0"]
# A side with this many rows stays on the executors.
LONG_SIDE = "spark.temperedot.longSide"
# Two plans that meet the default tolerance of 1e-6 differ by about this share of the mass.
CLOSE = 1e-4


def write_places(file: Path, count: int, seed: int) -> None:
    random = np.random.default_rng(seed)
    columns = {
        "id": [f"{file.stem}-{number}" for number in range(count)],
        "lat": random.uniform(45, 55, count),
        "lon": random.uniform(0, 15, count),
    }
    pq.write_table(pa.table(columns), file)


def masses(plan: pa.Table) -> dict[tuple[str, str], float]:
    links = {(row["source"], row["target"]): row["mass"] for row in plan.to_pylist()}
    require(0 < len(links) == plan.num_rows, "a plan with links, each of them once")
    return links


def local_plan(cluster: standalone.Cluster) -> dict[tuple[str, str], float]:
    """The problem, solved once by the same Spark in local mode, from and to the local disk."""
    output = hosts.SCRATCH / f"local-{cluster.version}"
    if not output.exists():
        job = cluster.spark_submit(
            f"{cluster.version}-local",
            *cluster.options("client"),
            *("--master", "local[2]", standalone.local_jar(), "solve", *PROBLEM, *SPREAD),
            *("--source", "sources.parquet", "--target", "targets.parquet", "--output", output),
        )
        require(job.finish() == 0, f"the local run to succeed; see {job.log}")
    return masses(pq.read_table(output / "plan"))


@dataclass
class Stage:
    cluster: standalone.Cluster
    store: bucket.Bucket
    mode: str
    # A folder of the bucket that is this scenario's alone.
    folder: str

    @property
    def output(self) -> str:
        return f"{self.folder}/out"

    @property
    def checkpoints(self) -> str:
        return f"{self.folder}/checkpoints"

    def solve(self, *more: object) -> Process:
        return self.cluster.submit(
            self.mode,
            *("solve", *PROBLEM, "--output", bucket.uri(self.output)),
            *("--source", bucket.uri("sources.parquet"), "--target", bucket.uri("targets.parquet")),
            *more,
        )

    def driver_log(self, job: Process) -> str:
        if self.mode == "client":
            return job.log.read_text()
        return "".join(self.cluster.latest_logs("driver-*").values())

    def ends(self, job: Process, status: int) -> None:
        """In cluster mode the exit status is spark-submit's, so only the markers tell."""
        found = job.finish()
        require(self.mode == "cluster" or found == status, f"exit {status}; see {job.log}")

    def require_published(self, output: str) -> None:
        """The output holds one whole result, and nothing is left of any run."""
        names = self.store.names(output)
        require("_SUCCESS" in names, f"_SUCCESS in {output}, which holds {names}")
        files = self.store.summary(output, "_manifest.json")["files"]
        listed = [file["name"] for file in files] + ["_SUCCESS", "_manifest.json"]
        require(sorted(names) == sorted(listed), f"only the manifest's files, but found {names}")
        for file in files:
            length = len(self.store.read(f"{output}/{file['name']}"))
            require(length == file["bytes"], f"{file['name']} to have its listed length")
        require(not self.store.open_uploads(output), f"no upload left open in {output}")

    def require_note(self, output: str, start: str) -> None:
        notes = self.store.summary(output)["notes"]
        require(any(note.startswith(start) for note in notes), f"'{start}' among {notes}")

    def require_local_plan(self, output: str, to_the_bit: bool) -> None:
        self.require_published(output)
        sharded = self.store.summary(output).get("long_side") == "sources"
        require(sharded == (LONG_SIDE in self.cluster.java_options), "shards exactly if asked for")
        found = masses(self.store.table(f"{output}/plan"))
        local = local_plan(self.cluster)
        gap = sum(abs(found.get(link, 0) - local.get(link, 0)) for link in found | local)
        require(gap <= (0 if to_the_bit else CLOSE), f"the local plan, but it differs by {gap:g}")
