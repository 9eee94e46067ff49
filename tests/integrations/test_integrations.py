"""pydantic, Django and type checkers, each against the real package."""

import inspect
from typing import Annotated, Literal, get_args

import pytest
from django.core.validators import RegexValidator
from pydantic import BaseModel, ConfigDict, Field, SecretStr, TypeAdapter, ValidationError

import ecmare
from ecmare.api import arguments
from ecmare.api.arguments import ENGINES, Options
from ecmare.syntax.dialects import SYNTAXES
from tests.support import ROOT, python


def adapter(*arguments, **options):
    return TypeAdapter(Annotated[str, ecmare.compile(*arguments, **options)])


def test_pydantic_validates_by_search_with_its_usual_error():
    class Person(BaseModel):
        name: Annotated[str, ecmare.compile(r"^\p{Lu}", "u"), Field(max_length=5)]
        code: Annotated[str | None, ecmare.compile(r"^\d+$")] = None

    assert Person(name="Éa", code=None).name == "Éa"
    assert Person.model_validate_json('{"name": "A", "code": "12"}').code == "12"
    with pytest.raises(ValidationError) as caught:
        Person(name="éa", code="12\n")
    first, second = caught.value.errors()
    assert (first["type"], first["ctx"]) == ("string_pattern_mismatch", {"pattern": r"^\p{Lu}"})
    assert second["msg"] == r"String should match pattern '^\d+$'"
    for name in (3, "Abcdef"):
        with pytest.raises(ValidationError):
            Person(name=name)
    assert Person.model_json_schema()["properties"]["name"]["pattern"] == r"^\p{Lu}"


def test_nothing_of_ecmares_is_silently_ignored():
    regexp = TypeAdapter(Annotated[str, ecmare.RegExp("^a$", "g")])
    assert [regexp.validate_python("a"), regexp.validate_python("a")] == ["a", "a"]
    assert regexp.json_schema()["pattern"] == "^a$"
    with pytest.raises(ValidationError):
        regexp.validate_python("b")
    with pytest.raises(TypeError, match="give one compiled pattern"):
        TypeAdapter(Annotated[str, ecmare.PatternSet(["a"])])


def test_a_field_must_be_of_text():
    secret = TypeAdapter(Annotated[SecretStr, ecmare.compile(r"\d")])
    assert secret.validate_python("a1").get_secret_value() == "a1"
    with pytest.raises(ValidationError):
        secret.validate_python("a")
    for kind in (list[str], str | int, bytes):
        with pytest.raises(TypeError, match="this pattern validates str, not"):
            TypeAdapter(Annotated[kind, ecmare.compile("a")])


def test_a_field_can_still_hold_a_pattern():
    class Rule(BaseModel):
        model_config = ConfigDict(arbitrary_types_allowed=True)
        pattern: ecmare.Pattern

    assert Rule(pattern=ecmare.compile("a")).pattern.pattern == "a"


@pytest.mark.parametrize(
    ("pattern", "flags", "options", "exported"),
    [
        (r"^[^@]+@.+$", "", {}, r"^[^@]+@.+$"),
        (r"^(a)\1$", "g", {}, r"^(a)\1$"),
        ("a|ab", "", {"semantics": "posix"}, "a|ab"),
        (r"\@", "", {}, "@"),
        ("^ab", "im", {}, "(?<!.)[Aa][Bb]"),
        ("a.", "suy", {}, r"^a[\s\S]"),
        (r"\d$", "", {"syntax": "python"}, r"\p{Nd}(?=\n?$)"),
    ],
)
def test_the_schemas_pattern_means_the_same(pattern, flags, options, exported):
    assert adapter(pattern, flags, **options).json_schema() == {
        "type": "string",
        "pattern": exported,
    }


@pytest.mark.parametrize(
    ("pattern", "flags", "options", "words"),
    [
        ("^.$", "", {}, 'differ on "😀"; compile it with the flag u'),
        (r"(a)\1", "i", {}, "no pattern there is proved"),
        (r"(a)?\1", "u", {"semantics": "posix"}, "no pattern there is proved"),
        ("a&.", "", {"syntax": "boolean", "semantics": "posix"}, "no pattern there is proved"),
    ],
)
def test_what_a_schema_cannot_carry_is_refused(pattern, flags, options, words):
    with pytest.raises(ecmare.UnsupportedError, match=words):
        adapter(pattern, flags, **options).json_schema()


def test_a_schema_has_no_pattern_of_bytes():
    raw = TypeAdapter(Annotated[bytes, ecmare.compile(b"a")])
    assert raw.validate_python(b"ba") == b"ba"
    with pytest.raises(ecmare.UnsupportedError, match="of text"):
        raw.json_schema()


def test_two_patterns_both_hold():
    both = TypeAdapter(Annotated[str, ecmare.compile("a"), ecmare.compile("b")])
    assert both.json_schema() == {"type": "string", "pattern": "a", "allOf": [{"pattern": "b"}]}
    with pytest.raises(ValidationError):
        both.validate_python("b")


MODELS = """
import ecmare
from django.core.validators import RegexValidator
from django.db import models

class Tag(models.Model):
    name = models.TextField(validators=[RegexValidator(ecmare.compile(r"^\\p{L}+$", "u", timeout=%d))])
"""


@pytest.mark.parametrize("text", ["a", "b", "ba"])
@pytest.mark.parametrize("inverse", [False, True])
def test_django_is_refused_a_regexp_whose_offset_it_would_misread(text, inverse):
    regexp = ecmare.RegExp("a", "u")
    with pytest.raises(TypeError, match=r"give it ecmare\.compile"):
        RegexValidator(regexp, inverse_match=inverse)(text)
    assert (regexp.search(text), type(regexp.search(text))) == (text.find("a"), int)


def test_django_writes_a_migration_and_sees_when_it_is_stale(tmp_path):
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop" / "models.py").write_text(MODELS % 1)
    (tmp_path / "settings.py").write_text("INSTALLED_APPS = ['shop']")

    def makemigrations(*options):
        words = "-B", "-m", "django", "makemigrations", "shop", "--settings", "settings"
        return python(*words, *options, cwd=tmp_path).returncode

    assert (makemigrations(), makemigrations("--check")) == (0, 0)
    migration = (tmp_path / "shop" / "migrations" / "0001_initial.py").read_text()
    assert r"ecmare.compile('^\\p{L}+$', 'u', timeout=1)" in migration.replace('"', "'")
    (tmp_path / "shop" / "models.py").write_text(MODELS % 20)
    assert makemigrations("--check") == 1


def test_no_integration_is_loaded_at_import():
    script = "import sys, ecmare; ecmare.search('a', 'a'); print(*sys.modules)"
    loaded = python("-c", script).stdout.decode().split()
    assert not {"django", "hypothesis", "jsonschema", "pydantic", "pydantic_core", "rich"} & set(
        loaded
    )


def test_editors_are_offered_the_values():
    """They read the source, with the real `Literal`."""
    as_read = {"Literal": Literal}
    for line in inspect.getsource(arguments).splitlines():
        if " = Literal[" in line:
            exec(line, as_read)

    def offered(name):
        literal, other, *_ = get_args(eval(Options.__annotations__[name], as_read))
        assert (literal.__origin__, other) == (Literal, str)
        return set(get_args(literal))

    assert [offered(name) for name in ("semantics", "syntax", "engine")] == [
        {"ecma", "posix", "python"},
        set(SYNTAXES),
        set(ENGINES),
    ]


TYPED = """
from typing import assert_type
import ecmare

def word(bare: ecmare.Pattern, text: ecmare.Pattern[str], raw: ecmare.Pattern[bytes], how: str) -> None:
    assert_type(bare.search("a"), ecmare.Match[str] | None)
    assert_type(raw.sub(b"", b"a"), bytes)
    word(text, ecmare.compile("a", semantics=how, syntax="ere", engine=how), ecmare.compile(b"a"), how)
    raw.search("a")  # type: ignore[arg-type]
"""


@pytest.mark.slow
def test_mypy_takes_a_pattern_with_its_kind_and_without(tmp_path):
    (tmp_path / "typed.py").write_text(TYPED)
    done = python("-m", "mypy", "--strict", "typed.py", cwd=tmp_path, env={"MYPYPATH": str(ROOT)})
    assert done.returncode == 0, done.stdout
