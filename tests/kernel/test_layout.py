"""The kernel's folders stay small, and neither they nor its files depend on each other in a cycle."""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from posixpath import dirname, join, normpath, splitext

import pytest

KERNEL = Path(__file__).parents[2] / "ecmare" / "kernel"
MOST_FILES = 20

COMMENT_OR_LITERAL = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.S)
#: A function or variable that other files can link to. clang-format starts it in the first column.
#: The macro SPECIALIZED holds a `static`.
DEFINITION = re.compile(
    r"^(?!static|typedef|extern|.*SPECIALIZED)\w[\w *]*?(\w+)(?:\([^;{]*\) \{| =|;)", re.M
)
#: A name on an indented line or in an initialiser, and so not one that is only being declared.
USING_LINE = re.compile(r"(?:^ |=|^#define).*", re.M)
NAME = re.compile(r"(?<![\w.])(?<!->)\w+")


@pytest.fixture(scope="module")
def sources():
    if not KERNEL.exists():
        pytest.skip("the tests of a wheel have no C sources")
    return {p.relative_to(KERNEL).as_posix(): p.read_text("utf-8") for p in KERNEL.rglob("*.[ch]")}


def dependencies(sources):
    """Return each pair of a file and another that it includes, or whose symbol it uses."""
    code = {path: COMMENT_OR_LITERAL.sub("", text) for path, text in sources.items()}
    homes = {name: p for p in code if p.endswith(".c") for name in DEFINITION.findall(code[p])}
    pairs = set()
    for path, text in sources.items():
        for header in re.findall(r'^#include "(.*)"', text, re.M):
            pairs.add((path, normpath(join(dirname(path), header))))
        names = NAME.findall("\n".join(USING_LINE.findall(code[path])))
        pairs |= {(path, homes[name]) for name in names if name in homes}
    return pairs


def module_of(path):
    """Count `x.c` and `x.h` as one, or a cycle could hide between them."""
    return splitext(path)[0]


def cycle_among(sources, unit_of):
    graph = TopologicalSorter()
    for user, used in dependencies(sources):
        if unit_of(user) != unit_of(used):
            graph.add(unit_of(user), unit_of(used))
    try:
        graph.prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_each_file_is_in_a_small_folder_where_the_build_finds_it(sources):
    assert {path.count("/") for path in sources} == {1}
    assert max(Counter(dirname(p) for p in sources if p.endswith(".c")).values()) <= MOST_FILES


def test_each_include_names_a_file_of_the_kernel(sources):
    assert {used for _, used in dependencies(sources)} <= set(sources)


@pytest.mark.parametrize("unit_of", [module_of, dirname])
def test_there_is_no_cycle(sources, unit_of):
    assert cycle_among(sources, unit_of) is None


@pytest.mark.parametrize(
    ("unit_of", "path", "addition"),
    [
        (module_of, "dfa/table.c", '#include "dfa.h"'),
        (module_of, "objects/match.c", "static void f(void) {\n    iterator_advance(NULL);\n}"),
        (module_of, "objects/objects.h", "static inline void f(void) {\n    match_new(0, 0);\n}"),
        (module_of, "objects/cursor.c", "static void *spec = &iterator_spec;"),
        (dirname, "support/index.c", '#include "../program/opcodes.h"'),
        (dirname, "dfa/nfa.c", "static void f(void) {\n    account_open(NULL, 0);\n}"),
    ],
)
def test_a_new_cycle_is_found(sources, unit_of, path, addition):
    assert cycle_among(sources | {path: f"{sources[path]}\n{addition}\n"}, unit_of)
