import json

import pytest
import yaml

SCHEMA = {
    "properties": {
        "pattern": {"type": "string", "pattern": "a", "default": {"pattern": "no"}},
        "default": {"items": [{"not": {"pattern": "b"}}], "examples": [{"pattern": "no"}]},
    },
    "patternProperties": {"c": {"const": {"type": "string", "pattern": "no"}}},
    "$defs": {"enum": {"propertyNames": {"pattern": "\U0001f600"}}},
}
OPENAPI = {
    "openapi": "3.0.0",
    "paths": {
        "/": {
            "parameters": [{"schema": {"pattern": "a"}, "example": {"pattern": "no"}}],
            "responses": {"default": {"headers": {"pattern": {"schema": {"pattern": "b"}}}}},
        }
    },
    "components": {"schemas": {"example": {"pattern": "c"}, "pattern": {"pattern": "\U0001f600"}}},
}


@pytest.mark.parametrize("document", [SCHEMA, OPENAPI], ids=["schema", "openapi"])
@pytest.mark.parametrize(("name", "dump"), [("a.json", json.dumps), ("a.yaml", yaml.safe_dump)])
def test_only_keywords_are_patterns(read, document, name, dump):
    assert read({name: dump(document)}) == ({(each, "u"): "search" for each in "abc😀"}, [])


def test_other_documents_have_none(read):
    files = {"a.yml": "steps:\n- with:\n    pattern: '*.txt'", "b.json": '[{"pattern": "*"}]'}
    assert read(files) == ({}, [])


def test_a_pattern_that_u_refuses_is_read_without_it(read):
    assert read({"a.json": r'{"pattern": "\\_"} // A comment.'}) == ({r"\_": "search"}, [])


def test_a_pattern_past_a_limit_hides_no_other(audit):
    schema = {"anyOf": [{"pattern": "(" * 2000 + ")" * 2000}, {"pattern": "^(a+)+$"}]}
    report = audit({"a.json": json.dumps(schema)})
    assert ([each["rule"] for each in report["findings"]], report["unread"]) == (
        ["slow", "unknown"],
        [],
    )


def test_aliases_are_followed_once_and_depth_is_bounded(read):
    laughs = "".join(f"k{n + 1}: &k{n + 1} [*k{n}, *k{n}, *k{n}]\n" for n in range(50))
    files = {"a.yaml": "k0: &k0 {type: string, pattern: a}\n" + laughs, "b.yaml": "- " * 100_000}
    assert read(files) == ({("a", "u"): "search"}, [0])


def test_what_a_browser_does_not_read_as_a_pattern(read):
    page = (
        '<input pattern="${x}"><textarea><input pattern=a></textarea><input type=Number pattern=b>'
    )
    assert read({"a.html": page + "<input pattern=c>"}) == ({("c", "v"): "fullmatch"}, [1])


def test_html(read):
    page = """<input title="pattern=no" PATTERN="a&lt;"><!-- <input pattern="no"> -->
        <div pattern="no"><input
        pattern="{{ computed }}"><script>s.split(/b/)</script><script type="x">/no/</script>"""
    assert read({"a.html": page}) == ({("a<", "v"): "fullmatch", "b": "finditer"}, [3])
