"""Patterns that run on the kernel. `kernel_callbacks.py` compiles them, when a search needs it."""

from __future__ import annotations

from ecmare.api.objects import Match, Pattern
from ecmare.kernel import native
from ecmare.support.errors import LimitError, MatchTimeout
from ecmare.support.interface import PYTHON
from ecmare.support.typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ecmare.api.kernel_callbacks import KernelCallbacks
    from ecmare.core.form import Core
    from ecmare.syntax.tree import Groups

native.configure(LimitError, MatchTimeout)


class KernelPattern(native.Searcher, Pattern[Any]):
    __slots__ = ("_arguments", "_groups")

    _callbacks: KernelCallbacks
    _match_type = native.match_type("ecmare.Match", Match)
    #: Whether the kernel has `_reword` word its errors as `re` does.
    _mimics_re = False

    def __init__(self, callbacks: KernelCallbacks, groups: Groups, joins_surrogates: bool) -> None:
        arguments = self._arguments = callbacks.arguments
        self._groups = groups
        native.Searcher.__init__(
            self,
            callbacks,
            self._match_type,
            groups.names,
            groups.closing_order,
            arguments.is_bytes,
            "y" in arguments.flags,
            arguments.semantics is PYTHON,
            not joins_surrogates,
            self._mimics_re,
            arguments.timeout or 0,
        )

    def _core(self) -> Core:
        return self._callbacks.core()

    @property
    def _joins_surrogates(self) -> bool:
        return not self._verbatim
