"""An engine in a child process, which is started again after each crash or hang."""

from __future__ import annotations

import os
import re
import shlex
import signal
import subprocess
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from threading import Thread
from typing import IO, Self

from ecmare.fuzz.protocol import Case, EngineError, Reply, broken_protocol, parsed_reply
from ecmare.support.display import shortened, visible

#: An engine is sent this first, so that its time to start is charged to no case.
_GREETING = Case("a", "", "a")
_SECONDS_TO_START, _MEGABYTES_TO_START = 20, 2048
#: The seconds between looks at the memory: while a reply is awaited, and between requests.
_WHILE_WAITING, _BETWEEN_REQUESTS = 0.02, 0.2
_LONGEST_LINE = 1 << 20
#: The leader of the engine's process group. Its input ends when this process does, even by SIGKILL.
_GUARD = "read line; kill -s KILL 0"


class Engine:
    """Asks one case at a time. `megabytes` is how much one case may add to the engine's memory."""

    def __init__(self, command: Sequence[str], megabytes: int) -> None:
        self._command, self._megabytes = command, megabytes
        self._child: _Child | None = None
        #: The child's memory once it had started, its memory when last measured, and the time of that.
        self._at_start = self._held = self._measured_at = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        if self._child:
            self._child.kill()
            self._child = None

    def ask(self, case: Case, seconds: float) -> Reply:
        if self._child and time.monotonic() > self._measured_at + _BETWEEN_REQUESTS:
            self._held, self._measured_at = self._child.megabytes(), time.monotonic()
            if self._held > self._at_start + self._megabytes:  # No one case is to blame for that.
                self.stop()
        child = self._child or self._start()
        reply = child.ask(case, seconds, self._held, self._megabytes)
        if "crash" in reply or "hang" in reply:
            self.stop()
        return reply

    def _start(self) -> _Child:
        child = self._child = _Child(self._command)
        reply = child.ask(_GREETING, _SECONDS_TO_START, 0, _MEGABYTES_TO_START)
        if failure := reply.get("crash") or reply.get("hang"):
            hint = ". Does it flush its output after each line?" * ("hang" in reply)
            name = shlex.join(self._command)
            raise EngineError(visible(f"{name} did not answer its first request: {failure}{hint}"))
        self._at_start = self._held = child.megabytes()
        return child


class _Child:
    """One run of the engine, with whatever processes it starts."""

    def __init__(self, command: Sequence[str]) -> None:
        pipe, group = subprocess.PIPE, None
        self._guard = None
        if os.name == "posix":
            self._guard = subprocess.Popen(["/bin/sh", "-c", _GUARD], stdin=pipe, process_group=0)
            group = self._guard.pid
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, process_group=group
            )
        except OSError as error:
            self._end_group()
            raise EngineError(f"cannot run {visible(command[0])}: {error.strerror}") from None
        self._last = _GREETING
        self._lines: Queue[bytes] = Queue()
        self._complaints: deque[bytes] = deque(maxlen=40)
        _pump(self._process.stdout, self._take_line)
        self._complaining = _pump(self._process.stderr, self._complaints.append)

    def _take_line(self, line: bytes) -> None:
        if self._lines.qsize() < 2 or not line:  # Two are enough to show that there are too many.
            self._lines.put(line)

    def ask(self, case: Case, seconds: float, held: float, megabytes: int) -> Reply:
        if not self._lines.empty():
            if line := self._lines.get():
                raise broken_protocol("it wrote more than one line", self._last, line)
            return {"crash": self._ending()}
        self._last, end = case, time.monotonic() + seconds
        assert self._process.stdin
        with suppress(OSError):  # If it has gone, its output ends too.
            self._process.stdin.write(case.request())
            self._process.stdin.flush()
        while True:
            with suppress(Empty):
                line = self._lines.get(timeout=_WHILE_WAITING)
                is_whole = line.endswith(b"\n") or len(line) == _LONGEST_LINE
                return parsed_reply(line, case) if is_whole else {"crash": self._ending()}
            if self.megabytes() > held + megabytes:
                return {"crash": f"it took more than {megabytes} MB, and was stopped"}
            if time.monotonic() > end and self._lines.empty():
                if self._process.poll() is not None:  # A child of its own keeps the output open.
                    return {"crash": self._ending()}
                return {"hang": f"no reply in {seconds:g} s"}

    def _ending(self) -> str:
        try:
            code = self._process.wait(timeout=1)
        except subprocess.TimeoutExpired:
            return "it closed its output"
        self._complaining.join(timeout=0.2)
        how = f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        said = [line.decode(errors="replace").strip() for line in tuple(self._complaints)]
        # A message may be followed by a stack trace, or by the runtime's version.
        telling = [
            line for line in said if re.match(r"[\w.]*(Error|Exception)\b|.*\bpanicked", line)
        ]
        words = next(
            (f": {shortened(line, 200)}" for line in reversed(telling or said) if line), ""
        )
        return f"it ended with {how}{words}"

    def megabytes(self) -> float:
        """Return the resident memory of the process group, or 0 where there is no /proc.

        A limit on address space would not do: sanitizers and JIT compilers reserve terabytes of it.
        """
        pages = 0
        for status in Path("/proc").glob("[0-9]*/stat") if self._guard else ():
            with suppress(OSError):
                fields = status.read_bytes().rpartition(b")")[2].split()
                if self._guard and fields and int(fields[2]) == self._guard.pid:
                    pages += int(fields[21])
        return pages and pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def kill(self) -> None:
        self._process.kill()
        self._end_group()
        self._process.wait()
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _end_group(self) -> None:
        if self._guard:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()


def _pump(stream: IO[bytes] | None, take: Callable[[bytes], object]) -> Thread:
    """Hand on each line of a stream from a thread, and then an empty one."""

    def run() -> None:
        assert stream
        with stream:
            while line := stream.readline(_LONGEST_LINE):
                take(line)
        take(b"")

    thread = Thread(target=run, daemon=True)
    thread.start()
    return thread
