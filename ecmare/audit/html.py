"""Patterns in HTML: an input's attribute `pattern`, and those of the page's own scripts."""

from __future__ import annotations

import re
from html.parser import HTMLParser

from ecmare.audit.code.javascript import VALIDATION, JavaScriptReader
from ecmare.audit.sites import Site, Source, Unread, Unreadable, Written

_ATTRIBUTE = re.compile(r"""[^\s=/>]+(?:\s*+=\s*+(?:"[^"]*"|'[^']*'|[^\s>]*))?""")
_OF_A_TEMPLATE = re.compile(r"\{\{|\{%|<%|<\?php|\$\{\D")
#: A browser ignores the attribute on an input of these types.
_WITHOUT_PATTERN = {"hidden", "date", "month", "week", "time", "datetime-local", "number", "range"}
_WITHOUT_PATTERN |= {"color", "checkbox", "radio", "file", "submit", "image", "reset", "button"}
_SCRIPT_TYPES = ("", "module", "text/javascript", "application/javascript")


def read_html(source: Source, scripts: JavaScriptReader) -> None:
    page = _Page(source, scripts)
    try:
        page.feed(source.text)
        page.close()
    except AssertionError:  # That is how the parser refuses a bad declaration.
        raise Unreadable("it is not valid HTML", page.getpos()[0]) from None


class _Page(HTMLParser):
    def __init__(self, source: Source, scripts: JavaScriptReader) -> None:
        super().__init__()
        self._source, self._scripts, self._reading = source, scripts, scripts.reading
        self._is_in_script = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs[::-1])
        self._is_in_script = (
            tag == "script" and (attributes.get("type") or "").lower() in _SCRIPT_TYPES
        )
        is_read = tag == "input" and (attributes.get("type") or "").lower() not in _WITHOUT_PATTERN
        if tag == "textarea":
            self.set_cdata_mode(tag)
        if not is_read or not (pattern := attributes.get("pattern")):
            return
        (line, column), text = self.getpos(), self.get_starttag_text() or ""
        named = (m for m in _ATTRIBUTE.finditer(text) if re.match(r"(?i)pattern\s*=", m[0]))
        start, end = next((match.span() for match in named), (0, len(text)))
        *above, before = text[:start].split("\n")
        line, column = line + len(above), len(before) + column * (not above)
        if _OF_A_TEMPLATE.search(pattern):
            self._reading.unread.add(Unread(self._source.path, line, "the pattern is computed"))
        else:
            place = self._source.place(line, column, column + end - start)
            self._reading.add(Site(place, Written(pattern, "v", "ecma")), VALIDATION)

    def handle_endtag(self, tag: str) -> None:
        self._is_in_script = False

    def handle_data(self, data: str) -> None:
        if self._is_in_script and data.strip():
            line, column = self.getpos()
            indent = len(self._source.lines[line - 1][:column].encode(errors="replace"))
            script = Source(self._source.path, "\n" * (line - 1) + " " * indent + data)
            script.lines = self._source.lines
            self._scripts.read(self._scripts.parsed_source(script, "javascript"))
