"""The one long-lived Node.js process in which regexp-tree runs."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import threading
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from ecmare.support import limits
from ecmare.support.errors import MatchTimeout, UnsupportedError
from ecmare.support.nodejs import HOW_TO_GET_NODE, find_node

_PACKAGE = Path(__file__).resolve().parents[2]
#: A wheel carries the project's parser/ folder inside the package.
FOLDER = _PACKAGE / "node" if (_PACKAGE / "node").is_dir() else _PACKAGE.parent / "parser"
#: The seconds that the process has for an answer that nobody waits for any more. It may only be starting.
GRACE = 5.0
_OR_NATIVE = '; or use parser="native", which needs nothing'


class Server:
    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._turn = threading.Lock()

    def ask(self, literal: str) -> dict[str, Any]:
        """Return regexp-tree's `tree` for a literal, or its `error`.

        A thread makes the exchange, so that the caller can stop waiting at any point, and the
        process is still in step for the next.
        """
        answer: Future[dict[str, Any]] = Future()
        seconds = limits.seconds_left()
        try:
            threading.Thread(target=self._serve, args=(literal, answer), daemon=True).start()
            if not wait([answer], seconds and min(seconds, threading.TIMEOUT_MAX)).done:
                raise MatchTimeout
            return answer.result()
        finally:
            if not answer.cancel() and not answer.done():
                self._kill_unless_done_soon(answer)

    def _serve(self, literal: str, answer: Future[dict[str, Any]]) -> None:
        with self._turn:
            if answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(self._exchange(literal))
                except Exception as error:
                    self.stop()
                    answer.set_exception(error)

    def _exchange(self, literal: str) -> dict[str, Any]:
        process, line = self.process, b""
        if process is None or process.poll() is not None:
            self.stop()
            process = self.process = _start()
        assert process.stdin
        assert process.stdout
        with suppress(OSError):
            process.stdin.write(json.dumps(literal).encode() + b"\n")
            process.stdin.flush()
            line = process.stdout.readline()
        if not (line.startswith(b"{") and line.endswith(b"}\n")):
            raise UnsupportedError(
                "the Node.js process for regexp-tree died without an answer; the next call starts "
                f"a new one. If it dies again, check that `{process.args!r}` runs{_OR_NATIVE}"
            )
        answer: dict[str, Any] = json.loads(line)
        if answer.get("missing"):
            raise UnsupportedError(
                'parser="regexp-tree" needs the npm package regexp-tree: '
                f"run `npm install --prefix {FOLDER}`, or put it on NODE_PATH{_OR_NATIVE}"
            )
        return answer

    def _kill_unless_done_soon(self, answer: Future[dict[str, Any]]) -> None:
        def kill() -> None:
            if process := self.process:
                process.kill()

        watchdog = threading.Timer(GRACE, kill)
        watchdog.daemon = True
        answer.add_done_callback(lambda _: watchdog.cancel())
        watchdog.start()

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
