"""Moto's S3 behind a front that records each request, and fails those that it is told to.

    mock_s3.py ADDRESS PORT

GET /_requests lists the requests so far, each as "METHOD /bucket/key?query", with COPY as the
method of a copy. PUT /_fault takes {"start": A, "refuse": B}: from the first request that matches
the pattern A, all that match B are answered with status 500. An empty object ends the fault.
"""

import json
import logging
import re
import sys
from collections.abc import Iterable
from typing import Any

from moto.moto_server.werkzeug_app import create_backend_app
from werkzeug import Request, Response, run_simple

REFUSAL = "<Error><Code>InternalError</Code><Message>The store is failing.</Message></Error>"


class Front:
    def __init__(self) -> None:
        self.store = create_backend_app("s3")
        self.requests: list[str] = []
        self.fault: dict[str, str] = {}
        self.failing = False

    def __call__(self, environment: dict[str, Any], respond: Any) -> Iterable[bytes]:
        return self.handler(Request(environment))(environment, respond)

    def handler(self, request: Request) -> Any:
        if request.path == "/_requests":
            return Response(json.dumps(self.requests))
        if request.path == "/_fault":
            self.fault, self.failing = json.loads(request.data), False
            return Response()
        method = "COPY" if "x-amz-copy-source" in request.headers else request.method
        line = f"{method} {request.full_path}"
        if self.fault and re.match(self.fault["start"], line):
            self.failing = True
        if self.failing and re.match(self.fault["refuse"], line):
            self.requests.append(f"REFUSED {line}")
            request.get_data()
            return Response(REFUSAL, status=500, mimetype="application/xml")
        self.requests.append(line)
        return self.store


if __name__ == "__main__":
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    run_simple(sys.argv[1], int(sys.argv[2]), Front(), threaded=True)
