"""Hosts on one bridge, each with its own address, name, processes and scratch folder.

The suite itself is the host "client", in the namespaces that the run script has made.
"""

import contextlib
import os
import shutil
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import psutil

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / ".cache" / "cluster"
WORK = CACHE / "work"
# The same path on every host, but another folder behind it.
SCRATCH = WORK / "scratch"
NAMES = ["client", "store", "master", "worker1", "worker2"]
ADDRESSES = {name: f"10.16.0.{number}" for number, name in enumerate(NAMES, start=1)}
# Only there to end a hang: no scenario depends on speed.
PATIENCE_SECONDS = 600

# Nothing is inherited, so no credentials or settings of the caller reach a process.
ENVIRONMENT = {
    "PATH": os.environ["PATH"],
    "LANG": "C.UTF-8",
    "HOME": str(SCRATCH),
    "TMPDIR": str(SCRATCH),
    "AWS_EC2_METADATA_DISABLED": "true",
    **{name: os.environ[name] for name in ["JAVA_HOME"] if name in os.environ},
}


class Failed(Exception):
    """A scenario did not go as it should."""


def require(condition: object, expectation: str) -> None:
    if not condition:
        raise Failed(f"expected {expectation}")


def wait_for(what: str, probe: Callable[[], T | None], pause: float = 0.2) -> T:
    """The first true value of the probe. A connection that fails counts as not yet."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            if found := probe():
                return found
        except OSError:
            pass
        time.sleep(pause)
    raise Failed(f"waited in vain for {what}")


def folder_of(host: str) -> Path:
    """A host's scratch folder, as seen from outside that host."""
    return WORK / "scratches" / host


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def build_network() -> None:
    if os.getpid() != 1:
        raise SystemExit("Start this with benchmarks/cluster/run, which makes its namespaces.")
    shutil.rmtree(WORK, ignore_errors=True)
    for folder in [SCRATCH, WORK / "logs", *map(folder_of, NAMES)]:
        folder.mkdir(parents=True)
    names = "".join(f"{address} {name}\n" for name, address in ADDRESSES.items())
    for file, text in {
        "hosts": "127.0.0.1 localhost\n" + names,
        "nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
    }.items():
        (WORK / file).write_text(text)
        run("mount", "--bind", WORK / file, Path("/etc") / file)
    # The namespaces' names are kept here, and so go when the suite does.
    Path("/run/netns").mkdir(exist_ok=True)
    run("mount", "-t", "tmpfs", "namespaces", "/run/netns")
    run("mount", "--bind", folder_of("client"), SCRATCH)
    socket.sethostname("client")
    ip("link set lo up")
    ip("link add switch type bridge")
    ip(f"address add {ADDRESSES['client']}/24 dev switch")
    ip("link set switch address 02:00:00:00:00:01 up")
    for name in NAMES[1:]:
        ip(f"netns add {name}")
        ip(f"link add to-{name} type veth peer name eth0 netns {name}")
        ip(f"link set to-{name} master switch up")
        ip(f"-netns {name} address add {ADDRESSES[name]}/24 dev eth0")
        ip(f"-netns {name} link set eth0 up")
        ip(f"-netns {name} link set lo up")


def ip(words: str) -> None:
    run("ip", *words.split())


def plug(host: str, connected: bool) -> None:
    """Off the bridge, a host's packets vanish and neither end is told."""
    ip(f"link set to-{host} {'master switch' if connected else 'nomaster'}")


class Process:
    """A command on a host. On any host but the client, killing it ends all that it started."""

    count = 0

    def __init__(
        self, host: str, title: str, command: list[object], environment: dict[str, str]
    ) -> None:
        Process.count += 1
        self.title = title
        self.log = WORK / "logs" / f"{Process.count:03}-{title}.log"
        if host != "client":
            enter = 'hostname "$0" && mount --bind "$1" "$2" && cd "$2" && shift 2 && "$@"'
            command = [
                *("ip", "netns", "exec", host),
                *("unshare", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"),
                *("bash", "-c", enter + "; exit", host, folder_of(host), SCRATCH, *command),
            ]
        with self.log.open("w") as log:
            self.child = subprocess.Popen(
                [str(word) for word in command],
                cwd=SCRATCH,
                env=ENVIRONMENT | environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    def running(self) -> bool:
        return self.child.poll() is None

    def meanwhile(self, what: str, probe: Callable[[], T | None]) -> T:
        """Waits for something that must happen while this process runs."""

        def while_running() -> T | None:
            require(self.running(), f"{what} before {self.title} ended; see {self.log}")
            return probe()

        return wait_for(what, while_running)

    def finish(self) -> int:
        wait_for(f"the end of {self.title}", lambda: not self.running())
        return self.child.returncode

    def family(self) -> list[psutil.Process]:
        if not self.running():
            return []
        root = psutil.Process(self.child.pid)
        return [root, *root.children(recursive=True)]

    def kill(self) -> None:
        for member in self.family():
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        self.child.wait()
