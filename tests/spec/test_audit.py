"""Each step of the standard is marked in order or listed as a departure, and each mark is executed."""

import re
import sys
from collections import defaultdict
from linecache import getline

import ecmare
from ecmare.analysis.tracing.step_marks import step_marks
from ecmare.spec import characters, names
from ecmare.spec.early_errors import has_clashing_names
from ecmare.spec.zipper import Zipper
from ecmare.syntax import tree
from ecmare.syntax.dialects import parse
from tests.support import ROOT, shared, shared_rows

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
    ("()", "u", ""),
    (r"\t\cA\0\u0061\.\12\c[\c\c_\--\-][--b][\\-\c][x\d-a]", "", ""),
    (r"\ud83d\ude00\u{61}[a-b][ab-c]", "u", ""),
    (r"()()()()()()()()()(?<az𝒜\u0062\u{63}\ud835\udc9c>)\10", "", ""),
    (r"[\&\b-\t][^a-bc-d][^\p{sc=Greek}\p{L}][^\q{a|b}--\q{ab}--c]", "v", ""),
    (r"[^[\q{ab|c}&&\q{}&&[\p{RGI_Emoji_Flag_Sequence}]]&&a][^a&&b&&c]", "v", ""),
    (r"^c|$c|\Bc|(?!a)c|(?<!a)c", "", "a! a"),
]


def normal(title):
    return "".join(title.replace("`", "").replace("\\\\", "\\").split())


def algorithms():
    """Yield the section, the production or name, and the step numbers of each in the standard."""
    text = shared("reference/ecma262-regexp.txt").read_text(encoding="utf-8")
    for part in re.split(r"^#+ (?=\S)", text, flags=re.M)[1:]:
        section, name = re.match(r"(\S+) *(?:\w+ Semantics: )?(\w*)", part).groups()
        for before, body in re.findall(r"((?:^\S.*\n)*)((?:^ +\d[\w.]*  .*\n)+)", part, re.M):
            production = re.search(r"^\w+ ::.*", before, re.M | re.S)
            steps = re.findall(r"^ +(\S+)", body, re.M)
            yield section, normal(production[0] if production else name), steps


def table_rows(heading):
    page = (ROOT / "docs" / "departures.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.+) \|$", page.split(f"## {heading}\n")[1].split("\n## ")[0], re.M)
    return [row.split(" | ") for row in rows[1:]]


def marks_by_algorithm():
    marked = defaultdict(list)
    for mark in step_marks():
        marked[mark.section, normal(mark.title)].append(mark.step)
    return marked


def steps_left_out():
    left_out = defaultdict(set)
    for section, steps, _ in table_rows("Steps with no statement"):
        left_out[section] |= set(steps.split(", "))
    assert set(left_out) == {"22.2.7.2"}, "no step of the matcher may be left out"
    return left_out


def test_every_step_of_the_chapter_is_marked_in_order_or_accounted_for():
    marked, left_out = marks_by_algorithm(), steps_left_out()
    rows = table_rows("Where each section is")
    claimed = {sections: (int(total), int(count)) for sections, _, total, count, _ in rows}
    counted = defaultdict(lambda: (0, 0))
    for section, title, steps in algorithms():
        # The row that names the longest prefix of a section's number accounts for it.
        _, row = max(
            (len(prefix), sections)
            for sections in claimed
            for prefix in sections.split(", ")
            if f"{section}.".startswith(f"{prefix}.")
        )
        found = marked.pop((section, title), [])
        if claimed[row][1]:
            assert left_out[section] <= set(steps)
            assert found == [step for step in steps if step not in left_out[section]], title
        counted[row] = counted[row][0] + len(steps), counted[row][1] + len(found)
    assert (dict(counted), dict(marked)) == (claimed, {})


def test_the_independent_list_of_the_matchers_steps_agrees():
    marked, left_out = marks_by_algorithm(), steps_left_out()
    rows = shared_rows("reference/ecma262-steps.jsonl")
    assert sum(len(row["steps"]) for row in rows) > 400
    for row in rows:
        found = marked[row["section"], normal(row["production"] or row["name"])]
        assert found == [step for step in row["steps"] if step not in left_out[row["section"]]], row


def test_every_marked_step_is_executed():
    executed = set()

    def record(frame, event, _):
        executed.add((frame.f_code.co_filename, frame.f_lineno))
        return record

    ecmare.purge()
    characters.word_characters.cache_clear()
    names.capturing_group_name.cache_clear()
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
    assert len(step_marks()) > 450
    missed = [m for m in step_marks() if not any((m.path, line) in executed for line in m.lines)]
    assert [(m.section, m.title, m.step) for m in missed] == []


def assert_clash_is_seen():
    """The parser lets no such pattern through, so this one is put together by hand."""
    group = parse("(?<n>a)").root.alternatives[0].terms[0]
    assert has_clashing_names(Zipper.of(tree.enclose(group, group)))
