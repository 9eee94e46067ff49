"""The Node.js process that runs the JavaScript, and the conversation with it."""

from __future__ import annotations

import json
import struct
import subprocess
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node
from test262.referee import Referee, Settings, SweepLeftOut
from test262.suite import SuiteError


def node_executable() -> str:
    node = find_node()
    if node is None:
        raise SuiteError(f"Node.js was not found: {HOW_TO_GET_NODE}")
    return node


class Host:
    """A message is two lengths, some JSON, and a text in UTF-16 that is too long for JSON to suit."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(
        self, job: dict[str, Any], referee: Referee | None, timeout: float
    ) -> dict[str, str] | None:
        """Run a script, on V8's own engine if there is no referee. Return what it threw, if anything."""
        engine = "ecmare" if referee else "native"
        thrown: dict[str, str] | None = self._run({**job, "engine": engine}, referee, timeout)[
            "thrown"
        ]
        return thrown

    def record(self, job: dict[str, Any], timeout: float) -> dict[str, Any]:
        """Run a script on V8's engine. Return what it threw, and the `log` that recorder.js keeps."""
        return self._run({**job, "engine": "recorder"}, None, timeout)

    def _run(self, job: dict[str, Any], referee: Referee | None, timeout: float) -> dict[str, Any]:
        if self._process is None:
            command = [node_executable(), str(Path(__file__).with_name("host.js"))]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        watchdog = threading.Timer(timeout, self._process.kill)
        watchdog.start()
        try:
            return self._converse(job, referee)
        except (EOFError, OSError):
            self.close()
            message = "Node.js died or ran out of time"
            return {"thrown": {"phase": "host", "type": "Crash", "message": message}}
        except BaseException:
            self.close()
            raise
        finally:
            watchdog.cancel()

    def _converse(self, job: dict[str, Any], referee: Referee | None) -> dict[str, Any]:
        self._send(job)
        text, refusal = "", None
        while True:
            message, new_text = self._receive()
            if message["op"] == "done":
                # A test may catch the error that stands for a refusal. It has still not been met.
                return message | {"thrown": refusal or message["thrown"]}
            assert referee is not None
            text = text if message.get("sameText") else new_text
            try:
                reply = {"value": _answer(referee, message, text)}
            except SweepLeftOut:
                raise
            except Exception as error:  # A crash in ecmare fails the test, and not the whole run.
                refusal = {"phase": "ecmare", "type": type(error).__name__, "message": str(error)}
                reply = {"refusal": str(error) or type(error).__name__}
            self._send(reply)

    def _send(self, message: dict[str, Any]) -> None:
        assert self._process
        assert self._process.stdin
        data = json.dumps(message).encode()
        self._process.stdin.write(struct.pack("<I", len(data)) + data)
        self._process.stdin.flush()

    def _receive(self) -> tuple[dict[str, Any], str]:
        data, text = map(self._read, struct.unpack("<II", self._read(8)))
        return json.loads(data), text.decode("utf-16-le", "surrogatepass")

    def _read(self, size: int) -> bytes:
        assert self._process
        assert self._process.stdout
        data = self._process.stdout.read(size)
        if len(data) < size:
            raise EOFError
        return data

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                pass  # Leaving the context closes the pipes and waits.


def check_host() -> None:
    """Fail once, and not for every test, if Node.js cannot host any."""
    host = Host()
    try:
        thrown = host.run({"script": "/(?i:a)/", "harness": []}, Referee(Settings()), 60)
    finally:
        host.close()
    if thrown:
        raise SuiteError(
            f"{node_executable()} cannot host the tests, which need Node.js 24 or later"
        )


def _answer(referee: Referee, message: dict[str, Any], text: str) -> object:
    if message["op"] == "escape":
        return referee.escape(text)
    if message["op"] == "check":
        return referee.syntax_error(message["source"], message["flags"])
    method, source, flags = message["method"], message["source"], message["flags"]
    return referee.call(method, source, flags, message["lastIndex"], text, message["args"])
