import json
import re
import warnings
from functools import partial, wraps
from importlib.util import find_spec
from unittest import mock

import jsonschema
import openapi_schema_validator as openapi
import pytest

import ecmare
from ecmare.jsonschema import extend
from tests.support import shared, with_enough_time

DRAFTS = [
    getattr(jsonschema, f"Draft{name}Validator") for name in ("4", "6", "7", "201909", "202012")
]
LATEST = DRAFTS[-1]
LETTERS = r"^\p{L}+$"


def test_the_regex_files_of_the_json_schema_test_suite():
    validator, count = extend(LATEST), 0
    for path in shared("vectors/json-schema").glob("*.json"):
        for group in json.loads(path.read_text(encoding="utf-8")):
            for case in group["tests"]:
                instance = validator(group["schema"], format_checker=validator.FORMAT_CHECKER)
                assert instance.is_valid(case["data"]) == case["valid"], (path.name, case)
                count += 1
    assert count >= 143


@pytest.mark.parametrize("draft", DRAFTS)
def test_each_keyword_on_each_draft(draft):
    validator = extend(draft)
    assert validator({"pattern": LETTERS}).is_valid("é")
    assert not validator({"pattern": "^a$"}).is_valid("a\n")
    closed = validator(
        {"patternProperties": {LETTERS: {"type": "null"}}, "additionalProperties": False}
    )
    assert [closed.is_valid(data) for data in ({"é": None}, {"é": 1}, {"1": None})] == [
        True,
        False,
        False,
    ]
    formats = validator({"format": "regex"}, format_checker=validator.FORMAT_CHECKER)
    assert [formats.is_valid(data) for data in ("(?<n>a)", "(?P<n>a)", 1)] == [True, False, True]
    validator.check_schema({"pattern": LETTERS})
    with pytest.raises(jsonschema.SchemaError):
        validator.check_schema({"properties": {"a": {"pattern": "(?P<n>a)"}}})


@pytest.mark.parametrize("draft", DRAFTS[3:])
def test_unevaluated_properties_through_a_reference(draft):
    schema = {
        "$defs": {"p": {"patternProperties": {LETTERS: True}}},
        "allOf": [{"$ref": "#/$defs/p"}],
        "unevaluatedProperties": False,
    }
    validator = extend(draft)(schema)
    assert (validator.is_valid({"é": 1}), validator.is_valid({"1": 1})) == (True, False)


@pytest.mark.parametrize("inner", DRAFTS)
def test_a_subschema_with_its_own_draft(inner):
    named = {"$schema": inner.META_SCHEMA["$schema"], "properties": {"b": {"pattern": LETTERS}}}
    validator = extend(LATEST)({"$defs": {"n": named}, "properties": {"a": {"$ref": "#/$defs/n"}}})
    assert (validator.is_valid({"a": {"b": "é"}}), validator.is_valid({"a": {"b": "1"}})) == (
        True,
        False,
    )


def test_patterns_are_not_joined():
    schema = {
        "patternProperties": {r"^(a)\1$": True, r"^(b)\1$": True},
        "additionalProperties": False,
    }
    assert (
        extend(LATEST)(schema).is_valid({"bb": 1}),
        extend(LATEST)(schema).is_valid({"b": 1}),
    ) == (True, False)
    assert extend(LATEST)(
        {"patternProperties": {"": True}, "additionalProperties": False}
    ).is_valid({"a": 1})


def test_other_validators_are_untouched():
    extend(LATEST)({"$schema": LATEST.META_SCHEMA["$schema"], "pattern": "a"}).validate("a")
    assert LATEST({"pattern": "^a$"}).is_valid("a\n")
    assert LATEST.FORMAT_CHECKER.conforms("(?P<n>a)", "regex")
    assert jsonschema.validators.validator_for(LATEST.META_SCHEMA) is LATEST


def test_a_users_own_keywords_stay():
    def never(validator, value, instance, schema):
        yield jsonschema.ValidationError("never")

    validator = extend(jsonschema.validators.extend(LATEST, {"never": never}))
    schema = {"items": {"$schema": LATEST.META_SCHEMA["$schema"], "never": 1, "pattern": LETTERS}}
    assert [error.message for error in validator(schema).iter_errors(["é"])] == ["never"]


def test_flags_and_timeout():
    assert extend(LATEST, flags="i")({"pattern": r"^\-a$"}).is_valid("-A")
    timed = with_enough_time(lambda timeout: extend(LATEST, timeout=timeout))
    with pytest.raises(ecmare.MatchTimeout):
        timed({"pattern": r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6$"}).is_valid("a" * 99 + "!")
    with pytest.raises(ecmare.PatternError):
        extend(LATEST, flags="x")
    with pytest.raises(TypeError):
        extend({})


def test_extending_again_takes_the_new_flags():
    again = extend(jsonschema.validators.extend(extend(LATEST), {}), flags="iu")
    schema = {"patternProperties": {"^a$": {"pattern": "^b$"}}, "additionalProperties": False}
    assert [again(schema).is_valid({"A": text}) for text in ("B", "b\n")] == [True, False]


@pytest.fixture
def offline(monkeypatch):
    fetch = mock.Mock(side_effect=AssertionError("a URL was fetched"))
    monkeypatch.setattr("urllib.request.urlopen", fetch)
    monkeypatch.setattr("jsonschema.validators.urlopen", fetch, raising=False)
    yield
    fetch.assert_not_called()


def check_that_ecmare_runs(stock, keyword="pattern"):
    validator = extend(stock)
    assert [validator({keyword: r"^\d+$"}).is_valid(t) for t in ("12", "12\n")] == [True, False]
    assert validator({"items": {keyword: LETTERS}}).is_valid(["é"])
    timed = with_enough_time(lambda timeout: extend(stock, timeout=timeout))
    with pytest.raises(ecmare.MatchTimeout):
        timed({keyword: r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6$"}).is_valid("a" * 99 + "!")


@pytest.mark.usefixtures("offline")
@pytest.mark.parametrize("name", ["OAS30", "OAS30Read", "OAS31"])
def test_openapi(name, monkeypatch):
    # Where regress is installed, recent versions of the stock validators use it, and agree with ecmare.
    if find_spec("openapi_schema_validator._regex"):
        monkeypatch.setattr("openapi_schema_validator._regex._REGEX_CLASS", None)
    stock = getattr(openapi, f"{name}Validator")
    check_that_ecmare_runs(stock)
    validator = extend(stock)
    closed = validator({"patternProperties": {LETTERS: {}}, "additionalProperties": False})
    assert (closed.is_valid({"é": 1}), closed.is_valid({"é\n": 1})) == (True, False)
    assert validator({"type": "string", "nullable": True}).is_valid(None) == (name != "OAS31")
    validator.check_schema({"type": "string", "pattern": LETTERS})
    for invalid in ({"pattern": "(?P<n>a)"}, {"type": 1}):
        with pytest.raises(jsonschema.SchemaError):
            validator.check_schema(invalid)
    assert stock({"pattern": r"^\d+$"}).is_valid("12\n")


STOCK = LATEST.VALIDATORS["pattern"]
TABLE = {"pattern": STOCK}
calls = 0


def by_closure(stock):
    @wraps(stock)
    def keyword(*arguments):
        yield from stock(*arguments)

    return keyword


def by_recursion(*arguments, depth=2):
    return by_recursion(*arguments, depth=depth - 1) if depth else STOCK(*arguments)


def by_a_new_class(validator, pattern, instance, schema):
    return jsonschema.validators.extend(LATEST)({"pattern": pattern}).iter_errors(instance)


def with_a_pattern_of_its_own(validator, pattern, instance, schema):
    if not re.match("x-", pattern, re.I):
        yield from STOCK(validator, pattern, instance, schema)


@pytest.mark.parametrize("name", ["pattern", "x-pattern"])
@pytest.mark.parametrize(
    "keyword",
    [
        STOCK,
        by_closure(by_closure(STOCK)),
        by_recursion,
        with_a_pattern_of_its_own,
        lambda *arguments: STOCK(*arguments),
        lambda *arguments: TABLE["pattern"](*arguments),
        lambda *arguments: LATEST.VALIDATORS["pattern"](*arguments),
        lambda *arguments: jsonschema._keywords.pattern(*arguments),
        lambda *arguments, stock=STOCK: stock(*arguments),
        lambda v, pattern, instance, _: LATEST({"pattern": pattern}).iter_errors(instance),
        by_a_new_class,
        partial(lambda stock, *arguments: stock(*arguments), STOCK),
    ],
)
def test_a_keyword_that_wraps_the_stock_one(keyword, name):
    check_that_ecmare_runs(jsonschema.validators.extend(LATEST, {name: keyword}), name)


def test_a_wrapper_still_shares_its_variables(monkeypatch):
    seen = []

    def keyword(*arguments):
        nonlocal seen
        seen = [*seen, calls]
        return STOCK(*arguments)

    validator = extend(jsonschema.validators.extend(LATEST, {"pattern": keyword}))
    monkeypatch.setitem(globals(), "calls", 7)
    assert (validator({"pattern": LETTERS}).is_valid("é"), seen) == (True, [7])


class Holder:
    def __init__(self):
        self.stock = STOCK

    def __call__(self, *arguments):
        return self.stock(*arguments)


def counting(*arguments):
    global calls
    calls += 1
    return STOCK(*arguments)


def importing(*arguments):
    from jsonschema._keywords import pattern

    return pattern(*arguments)


def importing_re(validator, pattern, instance, schema):
    from re import search

    search(pattern, instance)


@pytest.mark.parametrize(
    "keyword",
    [
        lambda _, pattern, instance, __: re.search(pattern, instance) and (),
        lambda _, pattern, instance, __: re.compile("^" + pattern).match(instance) and (),
        lambda _, pattern, instance, __, find=re.fullmatch: find(pattern, instance) and (),
        by_closure(importing_re),
        Holder(),
        Holder().__call__,
        mock.Mock(wraps=STOCK),
        counting,
        importing,
    ],
)
def test_a_class_that_would_still_reach_re_is_refused(keyword):
    with pytest.raises(ecmare.UnsupportedError, match="pattern would still reach re"):
        extend(jsonschema.validators.extend(LATEST, {"pattern": keyword}))


def without_source(source):
    namespace = {"__name__": "prompt", "re": re, "STOCK": STOCK}
    exec(source, namespace)
    return jsonschema.validators.extend(LATEST, {"pattern": namespace["keyword"]})


@pytest.mark.parametrize(
    "source",
    [
        "keyword = lambda *arguments: STOCK(*arguments)",
        "keyword = lambda v, p, *rest: () if re.match('x-', p, re.I) else STOCK(v, p, *rest)",
    ],
)
def test_a_wrapper_without_source(source):
    check_that_ecmare_runs(without_source(source))


@pytest.mark.parametrize(
    "source",
    [
        "keyword = lambda _, pattern, text, __: re.search(pattern, text) and ()",
        "keyword = lambda _, pattern, text, __: re.search('^' + pattern, text) and ()",
        "def keyword(*a):\n from jsonschema._keywords import pattern\n return pattern(*a)",
    ],
)
def test_a_wrapper_without_source_never_gives_re_a_schemas_pattern(source):
    with pytest.raises(ecmare.UnsupportedError, match="pattern would still reach re"):
        extend(without_source(source))({"pattern": "a"}).is_valid("a")


def with_a_class(*arguments):
    class Local:
        table, count = TABLE, calls

    return STOCK(*arguments) if Local.table else ()


def with_an_attribute_named_like_a_global(*arguments):
    return mock.sentinel.counting and STOCK(*arguments)


def only_reading_a_global(*arguments):
    global STOCK
    return STOCK(*arguments)


@pytest.mark.parametrize(
    "keyword", [with_a_class, with_an_attribute_named_like_a_global, only_reading_a_global]
)
def test_names_are_told_apart(keyword):
    check_that_ecmare_runs(jsonschema.validators.extend(LATEST, {"pattern": keyword}))


def test_other_keywords_may_use_re():
    def python_pattern(_, pattern, instance, __):
        return () if re.search(pattern, instance) else [jsonschema.ValidationError("no")]

    validator = extend(jsonschema.validators.extend(LATEST, {"python": python_pattern}))
    assert validator({"python": r"(?P<n>a)\Z"}).is_valid("a")


def test_a_subclass_keeps_its_check_schema():
    with warnings.catch_warnings(action="ignore"):

        class Titled(LATEST):
            @classmethod
            def check_schema(cls, schema):
                super().check_schema(schema)
                return schema["title"]

    assert extend(Titled).check_schema({"title": "name", "pattern": LETTERS}) == "name"


def test_a_timeout_is_no_verdict_on_a_regex():
    def formats(timeout):
        validator = extend(LATEST, timeout=timeout)
        return validator({"format": "regex"}, format_checker=validator.FORMAT_CHECKER)

    with pytest.raises(ecmare.MatchTimeout):
        with_enough_time(formats).is_valid("(?:a|b)" * 2_000_000)
    assert not formats(None).is_valid("(" * 1001 + ")" * 1001)


def test_auto_flags_read_each_pattern_with_u_if_it_is_valid_so():
    Validator = extend(jsonschema.Draft202012Validator, flags="auto")
    schema = {
        "properties": {"name": {"pattern": r"^\p{L}$"}},
        "patternProperties": {r"^\@.$": False},
    }
    Validator.check_schema(schema)
    instances = {"name": "é"}, {"name": "p{L}"}, {"@a": 1}, {"@😀": 1}
    assert list(map(Validator(schema).is_valid, instances)) == [True, False, False, True]
    regexes = Validator({"format": "regex"}, format_checker=Validator.FORMAT_CHECKER)
    assert list(map(regexes.is_valid, (r"\@", r"[\u{1}-\u{2}]", "("))) == [True, True, False]


def test_auto_warns_if_one_pattern_needs_u_and_cannot_have_it():
    validator = extend(LATEST, flags="auto")({"pattern": r"^\p{L}\@"})
    with pytest.warns(ecmare.DialectWarning, match="read without u"):
        assert not validator.is_valid("é@")
