"""Handing each file to the reader of its language."""

from __future__ import annotations

from collections.abc import Sequence

from ecmare.audit.code.javascript import JavaScriptReader
from ecmare.audit.code.python import PythonReader
from ecmare.audit.files import language_of
from ecmare.audit.html import read_html
from ecmare.audit.loading import load
from ecmare.audit.schemas import read_schema
from ecmare.audit.sites import Reading, Unread, Unreadable
from ecmare.support.errors import LimitError


def read_files(paths: Sequence[str], timeout: float | None = None) -> Reading:
    """Read some files. One that cannot be read is listed, and the rest go on."""
    reading = Reading(timeout=timeout)
    python, javascript = PythonReader(reading), JavaScriptReader(reading)
    for path in paths:
        try:
            match language := language_of(path):
                case None:
                    raise Unreadable("it is not Python, JavaScript, TypeScript, JSON, YAML or HTML")
                case "json" | "yaml":
                    read_schema(load(path, language), language, reading)
                case "html":
                    read_html(load(path, language), javascript)
                case _:
                    (python if language == "python" else javascript).read_file(path)
        except Unreadable as error:
            reading.unread.add(Unread(path, error.line, error.reason))
        except (LimitError, RecursionError):
            reading.unread.add(Unread(path, 0, "it is too large, or nested too deeply"))
    return reading
