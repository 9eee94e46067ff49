"""Each step of the standard is marked in order or listed as a departure, and each mark is executed."""

import re
import sys
from collections import defaultdict
from linecache import getline

import ecmare
from ecmare.analysis.step_marks import step_marks
from ecmare.spec import characters
from ecmare.spec.static import has_clashing_names
from ecmare.spec.zipper import Zipper
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse
from tests.support import ROOT, shared_rows

#: Between them, these reach every step: a pattern, its flags and a text.
TOUR = [
    (r"^(a|ab)(?:c*?|d+){1}e?\bx{0}", "", "abcc"),
    (r"(a*)*b{1,}c{0,1}$", "m", "aab\n"),
    (r"a+?b\Bc|x", "", "aabc"),
    (r"(?=(a))(?!b)a(?<=(a))(?<!b)\1", "", "baa"),
    (r"(?<n>a)(?<=\k<n>)(b)?\2", "i", "éſßŉA"),
    (r"(?i:a)(?-i:b)(?m-s:.)(?s-m:.)\x61", "", "Ab1\na"),
    (r"[][^a][-a\b\n][a-c\d][ab-c][\d-x]|\d\D\s\S\w\W", "", "1a a_!"),
    (r"(😀)\p{Lu}\P{sc=Greek}\p{ASCII}\w", "iu", "😁a😀Aaaſ"),
    (r"[a-cd\b][x-z][[ab]&&\w&&[^c]][\w--a--\q{b|cd}].", "iv", "axbz!"),
    (r"[\q{abc|d|}][^]\p{Emoji_Keycap_Sequence}\d", "v", "abc!1\ufe0f\u20e31"),
    ("(?<n>a)|(?<n>b)", "y", "c"),
    ("b", "u", "a"),
    (r"^c|$c|\Bc|(?!a)c|(?<!a)c", "", "a! a"),
]


def normal(title):
    return "".join(title.replace("`", "").replace("\\\\", "\\").split())


def listed_departures():
    """Return the steps in the table of docs/departures.md, by section."""
    steps = defaultdict(set)
    for line in (ROOT / "docs" / "departures.md").read_text(encoding="utf-8").splitlines():
        if row := re.fullmatch(r"\| (22[\d.]+) \| ([\w., ]+) \| (.{20,}) \|", line):
            steps[row[1]] |= set(row[2].split(", "))
    return steps


def test_every_step_is_marked_in_order_or_listed():
    marked = defaultdict(list)
    for mark in step_marks():
        marked[mark.section, normal(mark.title)].append(mark.step)
    departures, total = listed_departures(), 0
    assert set(departures) == {"22.2.7.2"}, "no step of the matcher may be left out"
    for row in shared_rows("reference/ecma262-steps.jsonl"):
        excused = departures[row["section"]]
        assert excused <= set(row["steps"])
        found = marked.pop((row["section"], normal(row["production"] or row["name"])), [])
        assert found == [step for step in row["steps"] if step not in excused], row
        total += len(row["steps"])
    assert (total, dict(marked)) == (590, {})


def test_every_marked_step_is_executed():
    executed = set()

    def record(frame, event, _):
        executed.add((frame.f_code.co_filename, frame.f_lineno))
        return record

    ecmare.purge()
    characters.word_characters.cache_clear()
    previous = sys.gettrace()
    sys.settrace(record)
    try:
        for pattern, flags, text in TOUR:
            ecmare.search(pattern, text, flags, engine="spec")
        assert_clash_is_seen()
    finally:
        sys.settrace(previous)
    # Python has no event for an `else:`, so it counts as executed when its first statement is.
    executed |= {
        (path, n - 1) for path, n in executed if n and getline(path, n - 1).split()[:1] == ["else:"]
    }
    missed = [m for m in step_marks() if not any((m.path, line) in executed for line in m.lines)]
    assert [(m.section, m.title, m.step) for m in missed] == []


def assert_clash_is_seen():
    """The parser lets no such pattern through, so this one is put together by hand."""
    group = parse("(?<n>a)").root.alternatives[0].terms[0]
    assert has_clashing_names(Zipper.of(tree.enclose(group, group)))
