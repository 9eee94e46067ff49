"""`install`, and `python -m ecmare.re`. Each program has a process of its own."""

import pytest

from tests.support import python

pytestmark = pytest.mark.pure

HOSTILE = 'print(re.match(r"(a+)+$", "a" * 200 + "!"), re.compile("a").linear)'


def run(tmp_path, program, *before):
    (tmp_path / "program.py").write_text(program)
    done = python(*before, "program.py", cwd=tmp_path)
    assert done.returncode == 0, (done.stdout + done.stderr).decode()
    return done.stdout.decode()


def test_it_reaches_code_that_was_imported_earlier_and_is_undone(tmp_path):
    program = """
import pickle, re, warnings
from re import Match, Pattern, Scanner, compile, search
import ecmare, ecmare.re

old, names = compile("a"), dict(vars(re))
pickled = pickle.dumps(old)
ecmare.re.install()
ecmare.re.install(timeout=7)
new = compile("a")
assert (new.linear, new.timeout, ecmare.re.compile("b").timeout) == (True, 7, 7)
assert search("(a+)+$", "a" * 200 + "!") is None
assert Scanner([("(?:a+)+$", 1)]).scan("a" * 200 + "!")[0] == []
assert all(isinstance(p, Pattern) and isinstance(p.match("a"), Match) for p in (old, new))
assert isinstance(old, type(new)) and old == new and search(old, "a").re.linear
assert pickle.dumps(old) == pickled and pickle.loads(pickled).linear
with warnings.catch_warnings(record=True) as caught:
    search("[[a]", "")
assert [each.filename for each in caught] == [__file__]
ecmare.re.uninstall()
ecmare.re.uninstall()
assert vars(re) == names and type(compile("a")) is Pattern
assert new.match("a") and ecmare.re.compile("b").timeout is None
print("done")
"""
    assert run(tmp_path, program) == "done\n"


def test_a_script_or_a_module_runs_unchanged(tmp_path):
    program = f"import re, sys\n{HOSTILE}\nprint(__name__, sys.argv[1:], re.compile('b').timeout)"
    (tmp_path / "program.py").write_text(program + "\nsys.exit(3)")
    for words, timeout in [
        (["program.py"], None),
        (["--timeout", "9", "program.py"], 9.0),
        (["--timeout=9", "-m", "program"], 9.0),
    ]:
        done = python("-m", "ecmare.re", *words, "--timeout", "-m", cwd=tmp_path)
        assert done.stdout.decode() == f"None True\n__main__ ['--timeout', '-m'] {timeout}\n"
        assert done.returncode == 3


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ([], "a program is needed"),
        (["nothing.py"], "no such file"),
        (["-m", "nothing"], "no module named"),
        (["--timeout", "soon", "a.py"], "above 0"),
        (["--fast", "a.py"], "unknown option"),
    ],
)
def test_a_wrong_command_line_is_explained(tmp_path, words, problem):
    done = python("-m", "ecmare.re", *words, cwd=tmp_path)
    assert (done.returncode, problem in done.stderr.decode()) == (2, True)


DJANGO = r"""
import django
from django.conf import settings
settings.configure()
django.setup()
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator, URLValidator
from django.db.migrations.serializer import serializer_factory
from django.urls import re_path

check = RegexValidator(re.compile("^(a+)+$"))
try:
    check("a" * 200 + "!")
except ValidationError:
    URLValidator()("https://example.org/")
    assert re_path(r"^(?P<n>\d+)/$", print).resolve("12/").kwargs == {"n": "12"}
    assert serializer_factory(check.regex).serialize() == ("re.compile('^(a+)+$')", {"import re"})
    print("done")
"""
PYDANTIC = """
import typing
from pydantic import BaseModel, Field, ValidationError

class Model(BaseModel):
    name: str = Field(pattern=re.compile("^(a+)+$"))
    ours: re.Pattern[str]
    theirs: typing.Pattern

made = Model(name="aa", ours=re.compile("b"), theirs="c")
assert made.model_dump_json() == '{"name":"aa","ours":"b","theirs":"c"}'
assert Model.model_json_schema()["properties"]["name"]["pattern"] == "^(a+)+$"
try:
    Model(name="a" * 200 + "!", ours="b", theirs=re.compile("c"))
except ValidationError as error:
    print("done" * error.error_count())
"""
PYTEST = """
import pytest

def test_it():
    with pytest.raises(ValueError, match=re.compile("^(a+)+$|!")):
        raise ValueError("a" * 200 + "!")

if __name__ == "__main__":
    assert pytest.main([__file__, "-qq", "--no-summary", "-p", "no:cacheprovider"]) == 0
    print("done")
"""
PANDAS = r"""
import pandas

texts = pandas.Series(["a" * 200 + "!", "b1"], dtype=object)
assert texts.str.contains(re.compile("^(?:a+)+$|1")).tolist() == [False, True]
assert texts.str.extract(r"(?P<n>\d)")["n"][1] == "1"
assert texts.str.replace(re.compile("a+"), "", regex=True).tolist() == ["!", "b1"]
assert texts.str.split(re.compile("[ab]+")).tolist() == [["", "!"], ["", "1"]]
assert texts.replace(re.compile("^b"), "c", regex=True)[1] == "c1"
assert pandas.api.types.is_re(re.compile("a"))
print("done")
"""


@pytest.mark.slow
@pytest.mark.parametrize("installed", [True, False], ids=["installed", "imported"])
@pytest.mark.parametrize("program", [DJANGO, PYDANTIC, PYTEST, PANDAS], ids=lambda p: p.split()[1])
def test_libraries_take_its_patterns(tmp_path, program, installed):
    start, before = (
        ("import re", ["-m", "ecmare.re"]) if installed else ("import ecmare.re as re", [])
    )
    assert run(tmp_path, start + program, *before).endswith("done\n")
