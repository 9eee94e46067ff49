"""Finding the lines of a block that match any of grep's patterns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from heapq import merge
from itertools import groupby

from ecmare.api.arguments import Arguments, checked_arguments
from ecmare.api.engines import build_from_core, build_from_tree, check_combination
from ecmare.api.escaping import escape
from ecmare.api.pattern import Pattern
from ecmare.cli.grep.settings import Settings
from ecmare.cli.main import CommandError
from ecmare.cli.patterns import pattern_and_flags, warn_of_surprises
from ecmare.core.form import Core
from ecmare.core.lines import confined, over_bytes
from ecmare.core.lower import lower
from ecmare.kernel import HAS_KERNEL
from ecmare.support import limits
from ecmare.support.errors import PatternError
from ecmare.support.interface import Span
from ecmare.syntax import tree
from ecmare.syntax.parse import parse
from ecmare.syntax.posix.named_classes import named_class

#: Patterns are joined up to this length, which keeps them within the limit on groups.
_BATCH_LENGTH = 100_000


class LineMatcher:
    def __init__(self, settings: Settings) -> None:
        self._timeout = settings.timeout
        self._longest = settings.semantics == "posix"
        #: On the kernel, a pattern confined to one line runs over a whole block at once.
        self._by_block = HAS_KERNEL and settings.engine in ("auto", "vm")
        self._cores: list[Core] = []
        with limits.Deadline(settings.timeout):
            self._patterns = [self._compile(each, settings) for each in _joined(_checked(settings))]

    def _compile(self, arguments: Arguments, settings: Settings) -> Pattern:
        parsed = _delimited(parse(arguments.pattern, arguments.flags, arguments.syntax), settings)
        if not self._by_block:
            return build_from_tree(arguments, parsed)
        check_combination(arguments)
        self._cores.append(confined(lower(parsed, arguments.semantics == "posix")))
        return build_from_core(arguments, parsed.groups, self._cores[-1])

    @cached_property
    def _byte_patterns(self) -> list[Pattern]:
        arguments = Arguments("", timeout=self._timeout)
        return [
            build_from_core(arguments, tree.Groups((), {}), over_bytes(each))
            for each in self._cores
        ]

    def lines(self, block: str, decoded: Callable[[str], str]) -> Iterator[Span]:
        """Yield the span of each matching line of an undecoded block, with its line feed."""
        if self._by_block and block.isascii():
            each = [_lines_with(pattern, block) for pattern in self._patterns]
        else:
            each = [self._confirmed(i, block, decoded) for i in range(len(self._patterns))]
        return each[0] if len(each) == 1 else (span for span, _ in groupby(merge(*each)))

    def _confirmed(self, index: int, block: str, decoded: Callable[[str], str]) -> Iterator[Span]:
        search = self._patterns[index].search
        candidates = _lines_with(self._byte_patterns[index] if self._by_block else None, block)
        return (span for span in candidates if search(decoded(block[span[0] : span[1] - 1])))

    def matches(self, line: str) -> Iterator[Span]:
        """Yield the span of each match in a line that is not empty."""
        if len(self._patterns) == 1:
            spans: Iterator[Span] = (match.span() for match in self._patterns[0].finditer(line))
        else:
            spans = self._leftmost_of_all(line)
        reached = 0
        for start, end in spans:
            if end > max(
                start, reached
            ):  # Without `u`, two matches can be halves of one character.
                yield max(start, reached), end
                reached = end

    def _leftmost_of_all(self, line: str) -> Iterator[Span]:
        pos = 0
        while pos < len(line) and (
            found := [m.span() for p in self._patterns if (m := p.search(line, pos))]
        ):
            start, end = min(found, key=lambda span: (span[0], -span[1] * self._longest))
            yield start, end
            pos = max(end, start + 1)


def _lines_with(pattern: Pattern | None, block: str) -> Iterator[Span]:
    """Yield the lines in which a pattern that cannot cross lines matches; with no pattern, all."""
    start, last = 0, len(block) - 1
    while start <= last:
        if pattern is not None:
            match = pattern.search(block, start, last)
            if match is None:
                return
            start = block.rfind("\n", 0, match.start()) + 1
        yield start, (start := block.index("\n", start) + 1)


def _checked(settings: Settings) -> Iterator[Arguments]:
    for where, written in settings.patterns:
        try:
            pattern, flags = pattern_and_flags(written, settings.flags, settings.literal)
            syntax = settings.syntax
            if settings.fixed:
                pattern, flags, syntax = escape(pattern), "u" + "i" * ("i" in flags), "ecma"
            flags = flags.replace("y", "") + "i" * (settings.ignore_case and "i" not in flags)
            arguments = checked_arguments(
                pattern,
                flags,
                settings.semantics,
                syntax,
                settings.engine,
                timeout=settings.timeout,
            )
            if not settings.fixed:
                warn_of_surprises(arguments, where)
            if syntax == "ere":
                _refuse_bare_class_name(arguments)
        except PatternError as error:
            raise CommandError(f"{where}{error}") from error
        yield arguments


def _refuse_bare_class_name(arguments: Arguments) -> None:
    """POSIX reads `[:space:]` as six characters. Nobody means that, so GNU grep refuses it."""
    source = arguments.pattern
    for node in tree.walk(parse(source, arguments.flags, "ere").root) if ":]" in source else ():
        text = source[node.start : node.end] if isinstance(node, tree.CharacterClass) else ""
        if text.startswith("[:") and text.endswith(":]") and text[2:-2].isalpha():
            raise CommandError(f"a named class goes inside brackets: write [{text}], not {text}")


def _joined(every: Iterator[Arguments]) -> Iterator[Arguments]:
    """Join neighbours with `|`, but none that may refer to a group, whose number would change."""

    def kind(arguments: Arguments) -> object:
        escaped = (piece[:1] for piece in arguments.pattern.split("\\")[1:])
        return object() if any(c.isdigit() or c == "k" for c in escaped) else arguments.flags

    for _, alike in groupby(every, kind):
        batch: list[Arguments] = []
        size = 0
        for arguments in alike:
            if batch and size + len(arguments.pattern) > _BATCH_LENGTH:
                yield _alternation(batch)
                batch, size = [], 0
            batch.append(arguments)
            size += 1 + len(arguments.pattern)
        yield _alternation(batch)


def _alternation(batch: list[Arguments]) -> Arguments:
    return batch[0]._replace(pattern="|".join(arguments.pattern for arguments in batch))


def _delimited(parsed: tree.Tree, settings: Settings) -> tree.Tree:
    """Apply -x or -w."""
    if settings.whole_lines:
        edges: list[tree.Term] = [tree.Anchor(0, 0, kind) for kind in "^$"]
    elif settings.whole_words:
        word = tree.enclose(tree.CharacterClass(0, 0, tuple(named_class("word", 0, 0)), False))
        edges = [tree.Lookaround(0, 0, word, ahead, True) for ahead in (False, True)]
    else:
        return parsed
    before, after = (tree.NonCapturingGroup(0, 0, tree.enclose(edge), "", "im") for edge in edges)
    root = tree.enclose(before, tree.NonCapturingGroup(0, 0, parsed.root), after)
    return tree.Tree(parsed.source, parsed.flags, root, parsed.groups)
