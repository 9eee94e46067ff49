"""Quick passes over a block of bytes. Each tells which lines match, and which only may.

A line is known by the index of its line feed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from ecmare.api.arguments import Arguments
from ecmare.api.compiling import compile
from ecmare.api.engines import build_from_core
from ecmare.api.kernel_pattern import KernelPattern
from ecmare.cli.grep.extents import Extent
from ecmare.cli.grep.line_patterns import over_bytes, reads_only_ascii
from ecmare.core import form
from ecmare.core.form import Core
from ecmare.kernel import USES_VECTORS, native
from ecmare.sets.required import folded
from ecmare.support.caching import cached_property
from ecmare.syntax.tree import Groups
from ecmare.unicode.charset import WORD

#: The lines that match, and the lines that must be decoded and searched to tell. Each is in order.
Sifted = tuple[list[int], list[int]]

#: Which bytes may stand on each side of a string.
_EDGES = {
    Extent.ANY: bytes([1] * 256),
    Extent.WORD: bytes(byte not in WORD for byte in range(256)),
    Extent.LINE: bytes(byte == ord("\n") for byte in range(256)),
}


class Sieve(Protocol):
    def sift(self, block: bytes) -> Sifted: ...


class PatternSieve:
    """Runs one pattern, perhaps joined from many, that cannot match across a line feed."""

    def __init__(self, pattern: Core, groups: Groups, arguments: Arguments) -> None:
        self._core, self._groups = pattern, groups
        self._arguments = arguments._replace(is_bytes=True)
        self._is_exact = reads_only_ascii(pattern)
        both = form.BACKREFERENCE | form.BOOLEAN
        self._runs_on_kernel = pattern.root.features & both != both

    def _compile(self, pattern: Core, groups: Groups) -> KernelPattern:
        compiled = build_from_core(self._arguments, groups, pattern)
        assert isinstance(compiled, KernelPattern)
        return compiled

    @cached_property
    def _exact(self) -> KernelPattern:
        return self._compile(self._core, self._groups)

    @cached_property
    def _loose(self) -> KernelPattern:
        return self._compile(over_bytes(self._core), Groups((), {}))

    def sift(self, block: bytes) -> Sifted:
        if self._runs_on_kernel and (self._is_exact or block.isascii()):
            return self._exact._line_ends(block), []
        return [], self._loose._line_ends(block)


class StringSieve:
    """Scans for many plain strings. They are compiled only if a line beyond ASCII needs that."""

    def __init__(self, strings: Sequence[str], extent: Extent, arguments: Arguments) -> None:
        self._extent, self._timeout = extent, arguments.timeout
        self._folds = "i" in arguments.flags
        self._are_ascii = all(map(str.isascii, strings))
        literals = tuple(map(folded if self._folds else str.encode, strings))
        self._scanner = native.Literals(literals, None, True, self._folds, None, USES_VECTORS)

    def sift(self, block: bytes) -> Sifted:
        found = self._scanner.line_ends(block, _EDGES[self._extent], self._timeout)
        # A line that is not UTF-8 must be decoded too, so that grep can warn of it.
        may_miss = self._folds or not (self._are_ascii or _is_utf8(block))
        if not (may_miss or (found and self._extent is Extent.WORD)):
            return found, []
        wide = _beyond_ascii(block)
        unsure = wide if may_miss else sorted(set(found).intersection(wide))
        return sorted(set(found).difference(wide)) if wide else found, unsure


class TriggerSieve:
    """For more patterns than one automaton can hold: scans for the literals that they require."""

    def __init__(self, literals: Sequence[bytes], is_wide: bool, timeout: float | None) -> None:
        self._scanner = native.Literals(tuple(literals), None, True, True, None, USES_VECTORS)
        self._is_wide, self._timeout = is_wide, timeout

    def sift(self, block: bytes) -> Sifted:
        found = self._scanner.line_ends(block, _EDGES[Extent.ANY], self._timeout)
        return [], sorted({*found, *_beyond_ascii(block)}) if self._is_wide else found


def _beyond_ascii(block: bytes) -> list[int]:
    high_byte: Any = None if block.isascii() else compile(rb"[\x80-\xff]")
    return high_byte._line_ends(block) if high_byte else []


def _is_utf8(block: bytes) -> bool:
    try:
        block.decode()
    except UnicodeDecodeError:
        return False
    return True
