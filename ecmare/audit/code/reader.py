"""What the readers of Python and JavaScript both do with the values that are folded."""

from __future__ import annotations

import ast
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any

from ecmare.audit.code.folding import Folder
from ecmare.audit.code.nodes import end_of, start_of
from ecmare.audit.code.scopes import Context, Module
from ecmare.audit.code.values import Computed, Entries, Frame, Items
from ecmare.audit.sites import Place, Reading, Site, Unread, Unreadable, Use, Written


class CodeReader(Folder):
    """Adds to a `Reading`. It keeps the modules that it has parsed, since they import each other."""

    def __init__(self, reading: Reading) -> None:
        super().__init__()
        self.reading = reading
        self._modules: dict[str, Module | None] = {}

    @abstractmethod
    def parsed(self, path: str) -> Module:
        """Load and bind a file, or raise `Unreadable`."""

    @abstractmethod
    def read(self, module: Module) -> None: ...

    def read_file(self, path: str) -> None:
        module = self._modules[path] = self._modules.get(path) or self.parsed(path)
        self.read(module)

    def module_at(self, path: str) -> Module:
        if path not in self._modules:
            self._modules[path] = None
            with suppress(Unreadable):
                self._modules[path] = self.parsed(path)
        if (module := self._modules[path]) is None:
            raise Computed
        return module

    def calls_of(
        self, module: Module, names: Collection[object]
    ) -> Iterator[tuple[ast.Call, Context]]:
        """Yield the calls of anything that has one of these names, or has been given another for it."""
        aliases = (alias for name in names for alias in module.aliases.get(str(name), ()))
        for name in {*names, *aliases}:
            yield from module.calls.get(name, ())

    def site(self, written: Written, node: ast.AST, frame: Frame) -> Site:
        """A pattern is placed at the call that compiles it, unless it came from a table or an argument."""
        if origin := self.origins.get(written.pattern):
            node, frame = origin.node, origin.frame
        return Site(place_of(node, frame), written)

    def record(self, node: ast.AST, frame: Frame, find: Callable[[], object]) -> None:
        """Run `find` under every choice. It adds what it finds, and fails if the pattern is computed."""

        def run() -> bool:
            find()
            return True

        if not all(list(self.runs(run))):
            path, line = frame.scope.module.source.path, start_of(node)[0]
            self.reading.unread.add(Unread(path, line, "the pattern or its flags are computed"))

    def follow(self, node: ast.expr, frame: Frame, use: Callable[[Site], Use]) -> list[Site]:
        """Add a use to each compiled pattern that an expression can be, and return those."""

        def find() -> Site | None:
            return found if type(found := self.value(node, frame)) is Site else None

        with self.following():
            sites = list(filter(None, self.runs(find)))
        for site in sites:
            self.reading.add(site, use(site))
        return sites

    def view(self, owner: Any, name: str) -> Items:
        """Return the keys, the values or the pairs of a dict or an object."""
        if not isinstance(owner, Entries) or name not in ("keys", "values", "items", "entries"):
            raise Computed
        pairs = [Items(pair, is_tuple=True) for pair in owner.entries.items()]
        views: Any = {"keys": owner.entries, "values": owner.entries.values()}
        return Items(list(views.get(name, pairs)), owner.whole)


def place_of(node: ast.AST, frame: Frame) -> Place:
    return frame.scope.module.source.place_of_bytes(start_of(node), end_of(node))
