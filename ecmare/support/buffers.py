"""Bytes as a text: one byte a character, as in Latin-1."""

from __future__ import annotations

from collections.abc import Callable

from ecmare.support.importing import imports_once
from ecmare.support.typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from typing_extensions import Buffer, TypeVar

    #: The type of a pattern's source and results. A bare `Pattern` is a `Pattern[str]`.
    AnyText = TypeVar("AnyText", str, bytes, default=str)
else:
    from ecmare.support.typing import TypeVar

    Buffer = Any
    AnyText = TypeVar("AnyText", str, bytes)

__all__ = ["AnyText", "Buffer", "Characters", "Latin1", "cut_at"]


class Latin1:
    """A buffer, read in place by index or by slice as a `str` would be.

    While this object exists, the buffer cannot be resized, closed or released.
    """

    __slots__ = ("__weakref__", "buffer", "bytes")

    def __init__(self, buffer: Any, what: str = "the text") -> None:
        try:
            view = memoryview(buffer)
        except TypeError:
            kind = type(buffer).__name__
            raise TypeError(f"{what} must be bytes or a buffer, not {kind}") from None
        if view.nbytes and not view.c_contiguous:
            raise TypeError(f"{what} must be a contiguous buffer")
        self.buffer, self.bytes = buffer, view.cast("B") if view.nbytes else memoryview(b"")
        if isinstance(buffer, memoryview):
            _holder()(self, buffer)

    def __len__(self) -> int:
        return len(self.bytes)

    def __getitem__(self, where: int | slice) -> str:
        if isinstance(where, slice):
            return str(self.bytes[where], "latin-1")
        return chr(self.bytes[where])


@imports_once
def _holder() -> Callable[[object, memoryview], None]:
    """Return a function that stops a memoryview from being released, for as long as an owner lives.

    A second memoryview holds only the memory behind the first, but a `PickleBuffer` holds the view.
    The owner must not keep it: in a dead cycle, the collector would clear the held view, and crash.
    """
    from pickle import PickleBuffer
    from weakref import ref

    held: dict[ref[object], PickleBuffer] = {}

    def hold(owner: object, view: memoryview) -> None:
        held[ref(owner, held.pop)] = PickleBuffer(view)

    return hold


#: What an engine in Python reads.
Characters: TypeAlias = str | Latin1


def cut_at(text: Characters, end: int) -> Characters:
    """Return `text[:end]`, without copying a buffer."""
    if end >= len(text):
        return text
    if isinstance(text, str):
        return text[:end]
    cut = Latin1(text.buffer)
    cut.bytes = cut.bytes[:end]
    return cut
