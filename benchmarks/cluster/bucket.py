"""The one bucket of the S3 mock, as the suite sees it and as Hadoop is told to."""

import contextlib
import io
import json
import sys
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import boto3
import botocore.config
import hosts
import pyarrow as pa
import pyarrow.parquet as pq

NAME = "plans"
PORT = 9000
ENDPOINT = f"http://{hosts.ADDRESSES['store']}:{PORT}"
REGION = "us-east-1"
DUMMY_KEY = "dummy"

HADOOP_SETTINGS = {
    "fs.s3a.endpoint": ENDPOINT,
    "fs.s3a.endpoint.region": REGION,
    "fs.s3a.path.style.access": "true",
    "fs.s3a.connection.ssl.enabled": "false",
    "fs.s3a.aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
    "fs.s3a.access.key": DUMMY_KEY,
    "fs.s3a.secret.key": DUMMY_KEY,
    # The connector would otherwise go on trying a failing store for many minutes.
    "fs.s3a.attempts.maximum": "1",
    "fs.s3a.retry.limit": "1",
    "fs.s3a.retry.interval": "50ms",
    "fs.s3a.retry.throttle.limit": "1",
    "temperedot.lock.lease.seconds": "20",
}


def uri(key: str) -> str:
    return f"s3a://{NAME}/{key}"


def fetch(url: str, body: object = None, method: str = "GET", token: str = "") -> Any:
    """The JSON answer of one of the suite's own servers."""
    headers = {"Content-Type": "application/json"}
    if token:
        headers["Authorization"] = f"Bearer {token}"
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, headers, method=method)
    with urllib.request.urlopen(request, timeout=60) as answer:
        return json.loads(answer.read() or "null")


def write_core_site(folder: Path) -> None:
    root = ElementTree.Element("configuration")
    for name, value in HADOOP_SETTINGS.items():
        setting = ElementTree.SubElement(root, "property")
        ElementTree.SubElement(setting, "name").text = name
        ElementTree.SubElement(setting, "value").text = value
    folder.mkdir(exist_ok=True)
    ElementTree.ElementTree(root).write(folder / "core-site.xml")


class Bucket:
    def __init__(self) -> None:
        script = Path(__file__).with_name("mock_s3.py")
        server = hosts.Process(
            "store", "store", [sys.executable, script, hosts.ADDRESSES["store"], PORT], {}
        )
        server.meanwhile("the store to answer", lambda: self.requests() == [])
        self.client = boto3.client(
            "s3",
            endpoint_url=ENDPOINT,
            region_name=REGION,
            aws_access_key_id=DUMMY_KEY,
            aws_secret_access_key=DUMMY_KEY,
            config=botocore.config.Config(s3={"addressing_style": "path"}),
        )
        self.client.create_bucket(Bucket=NAME)

    def put(self, key: str, source: Path) -> None:
        """Uploads a file, or all files below a folder."""
        if source.is_file():
            self.client.put_object(Bucket=NAME, Key=key, Body=source.read_bytes())
        else:
            for child in source.iterdir():
                self.put(f"{key}/{child.name}", child)

    def read(self, key: str) -> bytes:
        return self.client.get_object(Bucket=NAME, Key=key)["Body"].read()

    def names(self, folder: str) -> list[str]:
        """The files below a folder, by their names within it."""
        listed = self.client.list_objects_v2(Bucket=NAME, Prefix=f"{folder}/").get("Contents", [])
        return [file["Key"][len(folder) + 1 :] for file in listed if file["Key"][-1] != "/"]

    def table(self, folder: str) -> pa.Table:
        files = [self.read(f"{folder}/{name}") for name in self.names(folder)]
        return pa.concat_tables(pq.read_table(io.BytesIO(file)) for file in files)

    def summary(self, output: str, name: str = "summary.json") -> dict[str, Any]:
        return json.loads(self.read(f"{output}/{name}"))

    def begin_upload(self, key: str) -> None:
        self.client.create_multipart_upload(Bucket=NAME, Key=key)

    def open_uploads(self, folder: str) -> list[str]:
        listed = self.client.list_multipart_uploads(Bucket=NAME, Prefix=f"{folder}/")
        return [upload["Key"] for upload in listed.get("Uploads", [])]

    def requests(self) -> list[str]:
        return fetch(f"{ENDPOINT}/_requests")

    @contextlib.contextmanager
    def failing(self, start: str, refuse: str) -> Iterator[None]:
        """A fault, as mock_s3.py describes it. It must have struck by the end of the block."""
        earlier = len(self.requests())
        fetch(f"{ENDPOINT}/_fault", {"start": start, "refuse": refuse}, "PUT")
        try:
            yield
        finally:
            fetch(f"{ENDPOINT}/_fault", {}, "PUT")
        struck = any(line.startswith("REFUSED") for line in self.requests()[earlier:])
        hosts.require(struck, f"the store to get a request like {start}")
