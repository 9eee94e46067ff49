"""Walking and rewriting the core form without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ecmare.core import form
from ecmare.core.form import Node
from ecmare.support import limits
from ecmare.support.trampoline import Step, Task, run
from ecmare.unicode.charset import CODE_POINTS


def walk(root: Node) -> Iterator[Node]:
    """Yield `root` and every node below it."""
    pending = [root]
    while pending:
        limits.check_deadline()
        node = pending.pop()
        yield node
        pending += node.parts


def rewrite(root: Node, rule: Callable[[Node, bool], Step[Node]], *, leaves: bool = False) -> Node:
    """Apply `rule`, from the bottom up, to each node that has parts, and to the `leaves` if asked.

    Its second argument tells whether JavaScript matches the node from right to left.
    """

    def visit(node: Node, backward: bool) -> Task[Node]:
        inward = not node.ahead if isinstance(node, form.Look) else backward
        parts, changed = list(node.parts), False
        for index, part in enumerate(parts):
            if leaves or part.size > 1:
                parts[index] = yield visit(part, inward)
                changed |= parts[index] is not part
        return rule(node.with_parts(parts) if changed else node, backward)

    return run(visit(root, False))


def is_anchored(root: Node) -> bool:
    """Tell whether every match plainly begins with a `^` that means the start of the text."""
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, form.Alt | form.Capture):
            pending += node.parts
        elif isinstance(node, form.Seq) and node.items:
            pending.append(node.items[0])
        elif not (
            isinstance(node, form.Peek)
            and node.negated
            and not node.ahead
            and node.set == CODE_POINTS
        ):
            return False
    return True
