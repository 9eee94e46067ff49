"""The transcription keeps to what the tracer assumes of it."""

import ast
from pathlib import Path

import pytest

from ecmare import spec
from ecmare.analysis.tracing import conventions
from ecmare.analysis.tracing.step_marks import step_marks

FOLDER = Path(spec.__file__).parent
STATE, CONTINUATION = conventions.MATCHER_PARAMETERS


def functions(node, prefix):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.FunctionDef):
            yield f"{prefix}.{child.name}", child
            yield from functions(child, f"{prefix}.{child.name}")
        else:
            yield from functions(child, prefix)


def misnamed(source, module):
    """Describe each function whose parameters, known by their types, have other names."""
    for name, function in functions(ast.parse(source), module):
        given = {each.arg: ast.unparse(each.annotation or each) for each in function.args.args}
        types = list(given.values())
        if types == ["MatchState"]:
            expected = {conventions.CONTINUATION_STATE: "MatchState"}
        elif "MatchState" in types and "Continuation" in types:
            expected = {STATE: "MatchState", CONTINUATION: "Continuation"}
            expected |= {conventions.BODY: "Matcher"} if "Matcher" in types else {}
        elif tuple(given)[:2] == conventions.MATCHER_PARAMETERS:
            expected = {STATE: "MatchState", CONTINUATION: "Continuation"}
        else:
            continue
        for parameter, kind in expected.items():
            if given.get(parameter) != kind:
                yield f"{name}: the tracer needs the parameter `{parameter}: {kind}`"
        if types == ["Continuation", "MatchState"]:
            yield f"{name}: the tracer needs a matcher's state to come first"


def function_of(mark):
    path = Path(mark.path)
    every = functions(ast.parse(path.read_text(encoding="utf-8")), path.stem)
    return [name for name, f in every if f.lineno <= mark.lines.start <= f.end_lineno][-1]


def statement_of(mark):
    lines = Path(mark.path).read_text(encoding="utf-8").splitlines()
    return " ".join(lines[number - 1].strip() for number in mark.lines)


def test_matchers_and_continuations_name_their_parameters_as_the_standard_does():
    sources = {path: path.read_text(encoding="utf-8") for path in FOLDER.rglob("*.py")}
    faults = [fault for path, source in sources.items() for fault in misnamed(source, path.stem)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("module", "old", "new", "at_fault"),
    [
        ("extensions", "x: MatchState", "state: MatchState", "first_match_only.matcher"),
        ("extensions", "c: Continuation", "k: Continuation", "first_match_only.matcher"),
        ("quantifiers", "y: MatchState", "z: MatchState", "repeat_matcher.d"),
        ("quantifiers", "m: Matcher", "body: Matcher", "repeat_matcher"),
    ],
)
def test_a_renamed_parameter_is_reported_with_its_function(module, old, new, at_fault):
    source = (FOLDER / f"{module}.py").read_text(encoding="utf-8").replace(old, new, 1)
    assert [fault.split(":")[0] for fault in misnamed(source, module)] == [f"{module}.{at_fault}"]


@pytest.mark.parametrize("title", [*conventions.READERS, *conventions.CHOICE_POINTS])
def test_each_title_names_one_algorithm(title):
    sections = {mark.section for mark in step_marks() if mark.title.startswith(title)}
    assert len(sections) == 1, f"the tracer needs one function of ecmare.spec titled {title}"


def test_an_attempt_starts_where_the_patterns_matcher_is_called():
    section, step = conventions.ATTEMPT
    marks = [mark for mark in step_marks() if mark.section == section]
    assert marks, f"the tracer needs a function of ecmare.spec for section {section}"
    call = f"{conventions.BODY}({STATE}, {CONTINUATION})"
    calling = [mark.step for mark in marks if call in statement_of(mark)]
    assert calling == [step], f"{function_of(marks[0])}: the tracer needs {call} at step {step}"


def test_assertions_are_titled_and_numbered_alike():
    titles = {"lookarounds": conventions.LOOKAROUND, "assertions": conventions.ASSERTION}
    first_steps = {}
    for mark in step_marks():
        if Path(mark.path).stem in titles and "." in mark.step:
            first_steps.setdefault(mark.title, mark)
    assert len(first_steps) >= 8
    for mark in first_steps.values():
        name, title = function_of(mark), titles[Path(mark.path).stem]
        assert mark.title.startswith(title), f"{name}: the tracer needs the title {title}..."
        step = conventions.FIRST_STEP
        assert mark.step.partition(".")[2] == step, f"{name}: the tracer needs a first step {step}"
