"""Runs the chosen scenarios on each Spark and in each deploy mode, and prints one line for each."""

import argparse
import os
import signal
import sys
from collections.abc import Callable

import bucket
import hosts
import scenarios
import scheduling
import stage
import standalone

VERSIONS = ["3.5.9", "4.3.0"]
MODES = ["client", "cluster"]
# Each scenario, and the deploy modes in which it runs.
SCENARIOS: dict[Callable[[stage.Stage], None], list[str]] = {
    scenarios.plain: MODES,
    scenarios.worker_killed: MODES,
    scenarios.link_cut: MODES,
    scenarios.driver_killed: MODES,
    scenarios.store_fails: MODES,
    scenarios.refusal: ["client"],
    scenarios.session: ["client"],
    scheduling.cron: ["cluster"],
    scheduling.airflow: ["cluster"],
}
NAMED = {scenario.__name__.replace("_", "-"): scenario for scenario in SCENARIOS}


def choose() -> tuple[list[str], list[tuple[str, str]], str]:
    """The Spark versions, the scenarios with their modes, and options for every JVM."""
    parser = argparse.ArgumentParser(
        prog="benchmarks/cluster/run",
        epilog="\n".join(f"{name:14} {scenario.__doc__}" for name, scenario in NAMED.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--spark", choices=VERSIONS, help="default: both")
    parser.add_argument("--mode", choices=MODES, help="default: both")
    parser.add_argument(
        "--lopsided", action="store_true", help="solve as for millions of sources, in shards"
    )
    parser.add_argument("scenario", nargs="*", help="default: all")
    given = parser.parse_args()
    for name in set(given.scenario) - set(NAMED):
        parser.error(f"there is no scenario '{name}'. Choose from {', '.join(NAMED)}.")
    chosen = [
        (name, mode)
        for name in given.scenario or NAMED
        for mode in SCENARIOS[NAMED[name]]
        if given.mode in (None, mode)
    ]
    if not chosen:
        parser.error(f"these scenarios do not run in {given.mode} mode. Leave --mode out.")
    java_options = f"-D{stage.LONG_SIDE}={stage.SOURCES // 2}" if given.lopsided else ""
    return [given.spark] if given.spark else VERSIONS, chosen, java_options


def run_on(
    version: str, store: bucket.Bucket, chosen: list[tuple[str, str]], java_options: str
) -> list[bool]:
    passed = []
    cluster = standalone.Cluster(version, java_options)
    for name, mode in chosen:
        title = f"Spark {version}, {mode} mode, {name}"
        try:
            cluster.ready()
            NAMED[name](stage.Stage(cluster, store, mode, f"{version}/{mode}/{name}"))
            print(f"{title}: passed")
            passed.append(True)
        except hosts.Failed as failure:
            print(f"{title}: FAILED, {failure}")
            passed.append(False)
            cluster.stop()
            cluster = standalone.Cluster(version, java_options)
    cluster.stop()
    return passed


def main() -> int:
    versions, chosen, java_options = choose()
    # The first process of a namespace gets only the signals that it asks for.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]
    hosts.build_network()
    store = bucket.Bucket()
    store.put(standalone.JAR, standalone.local_jar())
    for name, count in [("sources.parquet", stage.SOURCES), ("targets.parquet", stage.TARGETS)]:
        stage.write_places(hosts.SCRATCH / name, count, seed=count)
        store.put(name, hosts.SCRATCH / name)
    passed = [each for version in versions for each in run_on(version, store, chosen, java_options)]
    print(f"The logs are in {hosts.WORK}.")
    print(f"{passed.count(True)} passed, {passed.count(False)} failed")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
