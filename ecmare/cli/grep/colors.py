"""The colours of grep's output, which GREP_COLORS can change."""

from __future__ import annotations

import os

#: By GNU grep's names: the matches in selected lines and in context, the rest of each kind of line,
#: file names, line numbers, byte offsets and separators.
_USUAL = {
    "ms": "01;31",
    "mc": "01;31",
    "sl": "",
    "cx": "",
    "fn": "35",
    "ln": "32",
    "bn": "32",
    "se": "36",
}


class Colors:
    def __init__(self, is_on: bool, inverts: bool) -> None:
        self._styles, self._erasing = dict.fromkeys(_USUAL, ""), "\33[K"
        if is_on:
            self._styles = dict(_USUAL)
            self._read_environment(inverts)

    def _read_environment(self, inverts: bool) -> None:
        """As GNU grep does, skip what is unknown, and stop at the first entry that is malformed."""
        styles, is_reversed = self._styles, False
        if (older := os.environ.get("GREP_COLOR", "")) and _is_style(older):
            styles.update(ms=older, mc=older)
        for entry in os.environ.get("GREP_COLORS", "").split(":"):
            name, has_value, value = entry.partition("=")
            if not _is_style(value) or (has_value and not name):
                break
            if name == "mt":
                styles["mc"] = styles["ms"] = value if has_value else styles["ms"]
            elif name in styles and has_value:
                styles[name] = value
            is_reversed |= name == "rv"
            self._erasing *= name != "ne"
        if is_reversed and inverts:
            styles.update(sl=styles["cx"], cx=styles["sl"])

    def begin(self, name: str) -> str:
        style = self._styles[name]
        return style and f"\33[{style}m{self._erasing}"

    def paint(self, text: str, name: str) -> str:
        return f"{self.begin(name)}{text}\33[m{self._erasing}" if self._styles[name] else text


def _is_style(text: str) -> bool:
    return not text.strip("0123456789;")
