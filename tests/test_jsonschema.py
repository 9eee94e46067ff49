import json

import jsonschema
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
        timed({"pattern": r"^(a*)*\1$"}).is_valid("a" * 99 + "!")
    with pytest.raises(ecmare.PatternError):
        extend(LATEST, flags="x")
    with pytest.raises(TypeError):
        extend({})


def test_extending_again_takes_the_new_flags():
    again = extend(jsonschema.validators.extend(extend(LATEST), {}), flags="iu")
    schema = {"patternProperties": {"^a$": {"pattern": "^b$"}}, "additionalProperties": False}
    assert [again(schema).is_valid({"A": text}) for text in ("B", "b\n")] == [True, False]
