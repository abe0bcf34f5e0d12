"""Starts the manual's Connect server, and runs all tests from an environment with pyspark-client.

TEST_CLIENT is that environment. `run-tests --all` runs this file.
"""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from manual import snippets

CLIENT = Path(os.environ["TEST_CLIENT"], "bin")


@contextmanager
def server(folder: Path, command: str) -> Iterator[dict[str, str]]:
    """Yields the environment of a client that has no Java on its path."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with (folder / "server.log").open("w") as log:
        process = subprocess.Popen(
            ["bash", "-c", command.replace("15002", str(port))],
            cwd=folder,
            env=os.environ | {"PATH": path, "SPARK_LOCAL_IP": "127.0.0.1"},
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        while not listens(port):
            assert process.poll() is None, (folder / "server.log").read_text()
            time.sleep(0.5)
        yield {"SPARK_REMOTE": f"sc://127.0.0.1:{port}", "TEST_WORKPLACE": str(folder), "PATH": ""}
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_all_tests_pass_over_connect(tmp_path: Path) -> None:
    with server(tmp_path, *snippets("Spark Connect", "sh")) as environment:
        subprocess.run([CLIENT / "pytest", Path(__file__).parent], env=environment, check=True)


def test_a_server_without_the_jar_names_the_setting(tmp_path: Path) -> None:
    (command,) = snippets("Spark Connect", "sh")
    without = "\n".join(line for line in command.splitlines() if "spark.jars" not in line)
    (tmp_path / "call.py").write_text("import tempered_ot; tempered_ot.emd([], [], [[1]])")
    call = [CLIENT / "python", tmp_path / "call.py"]
    with server(tmp_path, without) as environment:
        told = subprocess.run(call, env=environment, capture_output=True, text=True).stderr
    assert "SetupError" in told and "--conf spark.jars=" in told and "org.apache" not in told
