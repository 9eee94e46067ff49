"""The one long-lived Node.js process in which regexp-tree runs."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ecmare.support import limits
from ecmare.support.errors import UnsupportedError
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node

_PACKAGE = Path(__file__).resolve().parents[2]
#: A wheel carries the project's parser/ folder inside the package.
FOLDER = _PACKAGE / "node" if (_PACKAGE / "node").is_dir() else _PACKAGE.parent / "parser"
_OR_NATIVE = '; or use parser="native", which needs nothing'


class Server:
    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def ask(self, literal: str) -> dict[str, Any]:
        """Return regexp-tree's `tree` for a literal, or its `error`."""
        with self._lock:
            try:
                line = self._exchange(json.dumps(literal).encode() + b"\n")
            except BaseException:
                self.stop()  # An answer may be on its way, and must not go to the next question.
                raise
        answer: dict[str, Any] = json.loads(line)
        if answer.get("missing"):
            self.stop()
            raise UnsupportedError(
                'parser="regexp-tree" needs the npm package regexp-tree: '
                f"run `npm install --prefix {FOLDER}`, or put it on NODE_PATH{_OR_NATIVE}"
            )
        return answer

    def _exchange(self, request: bytes) -> bytes:
        if self.process is None or self.process.poll() is not None:
            self.stop()
            self.process = _start()
        process, line = self.process, b""
        assert process.stdin
        assert process.stdout
        seconds = limits.seconds_left()
        watchdog = threading.Timer(seconds, process.kill) if seconds else None
        if watchdog:
            watchdog.start()
        try:
            with suppress(OSError):
                process.stdin.write(request)
                process.stdin.flush()
                line = process.stdout.readline()
        finally:
            if watchdog:
                watchdog.cancel()
        limits.check_deadline()
        if not (line.startswith(b"{") and line.endswith(b"}\n")):
            raise UnsupportedError(
                "the Node.js process for regexp-tree died without an answer; the next call starts "
                f"a new one. If it dies again, check that `{process.args!r}` runs{_OR_NATIVE}"
            )
        return line

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.kill()
            with suppress(OSError), process:
                pass  # Leaving the context closes the pipes and waits.


def _start() -> subprocess.Popen[bytes]:
    node = find_node()
    if node is None:
        raise UnsupportedError(f'parser="regexp-tree" needs Node.js: {HOW_TO_GET_NODE}{_OR_NATIVE}')
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen(
            [node, str(FOLDER / "server.js")], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
    except OSError as error:
        raise UnsupportedError(
            f"cannot start {node} ({error}): {HOW_TO_GET_NODE}{_OR_NATIVE}"
        ) from error


server = Server()
atexit.register(server.stop)
if hasattr(os, "register_at_fork"):
    # A forked child must not share its parent's pipes.
    os.register_at_fork(after_in_child=partial(Server.__init__, server))
