"""What can be told of a piece of pattern before it runs, chiefly which next characters suit it.

The sets may be too large, never too small.
"""

from __future__ import annotations

from ecmare.core import form
from ecmare.core.form import Node
from ecmare.support.trampoline import Step, Task, each, run
from ecmare.unicode.charset import CODE_POINTS, EDGE, NONE, CharSet

#: Any next character, or the end of the text.
ANY_NEXT = CharSet.between(0, EDGE)
_BEYOND_LATIN1 = CharSet.between(0x100, EDGE - 1)

#: The characters that a node can begin by consuming, and those before which it can match nothing.
Opening = tuple[CharSet, CharSet]


def coarse(characters: CharSet) -> CharSet:
    """Keep a union small, so that a long pattern cannot make quadratic work of them."""
    return characters | _BEYOND_LATIN1 if len(characters.bounds) > 256 else characters


class Lookahead:
    def __init__(self) -> None:
        self._openings: dict[Node, Opening] = {}

    def starts(self, node: Node, follow: CharSet) -> CharSet:
        """Return the next characters on which `node` can succeed, if the rest needs one of `follow`."""
        opening: Opening = run(self._opening(node))
        consumed, passed = opening
        return coarse(consumed | (passed & follow)) if passed else consumed

    def _opening(self, node: Node) -> Step[Opening]:
        if type(node) is form.Chars:
            return node.set, NONE
        if type(node) is form.Seq and node.items and type(first := node.items[0]) is form.Chars:
            return first.set, NONE
        return self._openings.get(node) or self._compute(node)

    def _compute(self, node: Node) -> Task[Opening]:
        consumed, passed = NONE, ANY_NEXT
        match node:
            case form.Seq() | form.Capture():
                for part in node.parts:
                    more, still = yield self._opening(part)
                    consumed, passed = coarse(consumed | (more & passed)), passed & still
                    if not passed:
                        break
            case form.Alt():
                openings = yield from each(self._opening, node.items)
                consumed, passed = (
                    coarse(CharSet.union(sets)) for sets in zip(*openings, strict=True)
                )
            case form.Repeat():
                consumed, passed = yield self._opening(node.body)
                passed = passed if node.min else ANY_NEXT
            case form.Peek(ahead=True):
                passed = ANY_NEXT - node.set if node.negated else node.set
            case form.Look(ahead=True, negated=False):
                passed = CharSet.union((yield self._opening(node.body)))
            case form.Backreference():
                consumed = CODE_POINTS
        self._openings[node] = consumed, passed
        return consumed, passed


def run_of_set(node: Node) -> tuple[form.Repeat, CharSet] | None:
    """If `node` is a repeat of one set, perhaps in a group, return that repeat and its set."""
    while isinstance(node, form.Capture):
        node = node.body
    if isinstance(node, form.Repeat) and isinstance(node.body, form.Chars):
        return node, node.body.set
    return None


def word_beside(boundary: Node, neighbour: Node) -> CharSet:
    """If `boundary` is `\\b` and `neighbour` a run of word characters, return the word characters."""
    if isinstance(boundary, form.Boundary) and not boundary.negated:
        found = run_of_set(neighbour)
        if found and found[0].min > 0 and found[1] <= boundary.set:
            return boundary.set
    return NONE


def leading_run(root: Node) -> Node | None:
    """Return the repeat of a set that opens the pattern, if a failure rules out its whole run.

    A later start within the run could only stop at places already tried. With a backreference the
    run's length matters too, so the later starts must be ruled out by a `\\b`.
    """
    previous: Node = form.EMPTY
    for item in top_level_items(root):
        if item.longest > 0:
            found = run_of_set(item)
            is_sound = not root.features & form.BACKREFERENCE or word_beside(previous, item)
            return item if found and found[0].greedy and is_sound else None
        previous = item
    return None


def top_level_items(root: Node) -> list[Node]:
    """Return the items that every match goes through in turn, with groups opened up."""
    items, pending = [], [root]
    while pending:
        node = pending.pop()
        if isinstance(node, form.Seq | form.Capture):
            pending += reversed(node.parts)
        else:
            items.append(node)
    return items


def is_empty_last(body: Node) -> bool:
    """Tell whether `body` can be empty anywhere, but only once all its other ways have failed."""
    pending = [body]
    while pending:
        node = pending.pop()
        if isinstance(node, form.Seq | form.Capture):
            pending += node.parts
        elif isinstance(node, form.Alt) and node.items and all(n.shortest for n in node.items[:-1]):
            pending.append(node.items[-1])
        elif not (isinstance(node, form.Repeat) and node.greedy and node.min == 0):
            return False
    return True
