"""The values that an expression can be folded to, beside texts, numbers, scopes and sites."""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ecmare.audit.code.scopes import Scope


class Computed(Exception):
    """A value cannot be known without running the code."""


class Impossible(Exception):
    """The choices that were made cannot all hold, or lead to no pattern, as with `None`."""


class Frame(NamedTuple):
    """Where an expression is worked out."""

    scope: Scope
    #: The call of each function that is being followed, and the item of each comprehension.
    given: Mapping[object, Any] = {}


@dataclass(frozen=True, eq=False)
class Lazy:
    """An item that is worked out only if it is needed, so that one unknown item spoils no other."""

    node: ast.expr
    frame: Frame


@dataclass(frozen=True)
class Items:
    """A list or the like. If it is not `whole`, it may have other items, or lack some of these."""

    items: Sequence[object]
    whole: bool = True
    is_tuple: bool = False


@dataclass(frozen=True)
class Entries:
    """A dict, or an object of JavaScript's. A key that is not a literal is `Lazy`."""

    entries: Mapping[object, object]
    whole: bool = True


@dataclass(frozen=True)
class External:
    """A name from outside the code that is read, such as "re.compile"."""

    name: str
    #: For a module that may be among the user's files, the folder to look in.
    root: str = ""
