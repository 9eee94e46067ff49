import json
import subprocess

import pytest

from ecmare.support.nodejs import find_node
from tests.support import require


@pytest.mark.parametrize(
    "source",
    [
        "s.split(/a/)",
        "const r = /a/; function f(s) { return s.split(r) }",
        "var r = new RegExp('a'); s?.split(r)",
        "function f(s) { return s.split(r) }\nconst r = window.RegExp('a')",
        "if (x) { var r = /a/ }\ns.split(r)",
        "const o = {rules: {r: /a/}}; s.split(o.rules.r)",
        "const o = {r: /a/}; function f() { s.split(this.rules.r) }",
        "const o = {}; o.r = /a/; const {r} = {r: o.r}; s.split(r)",
        "class A { r = /a/; f(s) { s.split(this.r) } }",
        "class A { constructor() { this.r = /a/ } f(s) { [1].map(() => s.split(this.r)) } }",
        "class A { static r = /a/ }\ns.split(A.r)",
        "[/a/].forEach(r => s.split(r))",
        "for (const [r] of [[/a/, 1]]) s.split(r)",
        "['a'].map(p => new RegExp(p)).some(function (r) { return s.split(r) })",
        "function f(r, s) { s.split(r) }\nf(/a/, s)",
        "const made = () => /a/; s.split(made())",
    ],
)
@pytest.mark.parametrize("name", ["a.js", "a.ts", "a.tsx"])
def test_a_pattern_is_followed_to_its_call(read, source, name):
    assert read({name: source})[0] == {"a": "finditer"}


@pytest.mark.parametrize(
    "expression",
    [
        r"A + '\\d\x41\u0042\u{1F600}\ud83d\ude00\101\q' + 2",
        r"`${A}\\s\n${N}`",
        r"String.raw`\d${A}\\`",
        "[A, ...WORDS].join('|')",
        "WORDS.map(w => `(${w})`).join()",
        "/x+/.source + A.concat('c').repeat(2).replace('b', 'B')",
        "Object.keys({x: 1, 'y': 2}).join('')",
    ],
)
def test_constants_fold_to_what_node_makes_of_them(read, expression):
    prelude = "let A = 'a'; A += 'b'; const N = 2, WORDS = ['x']; WORDS.push('y');"
    require(node := find_node(), "Node.js")
    script = f"{prelude} console.log(JSON.stringify({expression}))"
    expected = json.loads(subprocess.check_output([node, "-e", script]))
    found, unread = read({"a.js": f"{prelude} RegExp({expression}).test(s)"})
    assert ([pattern for pattern, calls in found.items() if calls], unread) == ([expected], [])


def test_the_method_depends_on_the_call_and_the_flags(read):
    source = """
        s.replace(/a/, ''); s.replace(/b/g, ''); s.search(/c/g); /d/g.test(s);
        while (/e/g.test(s)); /f/g.exec(s); s.match(new RegExp(/g/i, 'g')); x = 1 /h/ 2; // /i/
    """
    assert read({"a.js": source})[0] == {
        "a": "search",
        ("b", "g"): "finditer",
        ("c", "g"): "search",
        ("d", "g"): "search",
        ("e", "g"): "finditer",
        ("f", "g"): "finditer",
        ("g", "g"): "finditer",
        ("g", "i"): "",
    }


@pytest.mark.parametrize(
    "source",
    [
        "function f({c = /a+/} = {}) { s.split(c) }",
        "const {k: c = /a+/} = options; s.split(c)",
        "const [c = /a+/] = x; s.split(c)",
        "@C({p: s.split(/a+/)}) export class A {}",
        "export @C(s.split(/a+/)) class A {}",
        "class A { f(@P(s.split(/a+/)) a) {} }",
        "class A { @M(s.split(/a+/)) a = 1 }",
        "class A { @M(s.split(/a+/)) a: string }",
        "class A { [s.split(/a+/)]() {} }",
        "class A { get r() { return /a+/ } f(s) { s.split(this.r) } }",
        "class A { constructor(private r = /a+/) {} f(s) { s.split(this.r) } }",
        "s.matchAll('a+'); router.match('*')",
        "import {K} from './barrel'; s.split(RegExp(K))",
    ],
)
def test_other_places_and_ways(read, source):
    others = {"barrel.ts": "export * from './j'; export * from './k'", "j.ts": ""}
    assert read({"a.ts": source, "k.ts": "export const K = 'a+'", **others})[0] == {
        "a+": "finditer"
    }


def test_a_test_in_the_body_of_a_loop_is_one_search(read):
    source = "for (const s of l) /a/g.test(s); for (let r = /b/g; r.test(s); ) /c/g.test(s)"
    found = {("a", "g"): "search", ("b", "g"): "finditer", ("c", "g"): "search"}
    assert read({"a.js": source})[0] == found


def test_a_block_has_its_own_names(read):
    source = "const r = /a/; function f() { if (x) { const r = /b/; s.split(r) } r.test(s) }"
    assert read({"a.js": source})[0] == {"a": "search", "b": "finditer"}


def test_types_and_jsx(read):
    files = {
        "a.ts": "enum E { A = 'a' }\nconst r: RegExp = <RegExp>new RegExp(E.A as string); r!.test(s)",
        "b.jsx": "const x = <p>a/b/c{/b/.test(s)}<input pattern='c' /><Other pattern='d' /></p>",
    }
    assert read(files) == ({"a": "search", "b": "search", ("c", "v"): "fullmatch"}, [])


def test_constants_and_calls_cross_files(read):
    files = {
        "a.ts": "export const A = /a/, W = 'w'; export default /b/",
        "b.cjs": "module.exports = {C: /c/}",
        "c.js": """import B, {A as r} from './a.js'; import * as all from './a'
            const {C} = require('./b.cjs')
            s.split(r); B.test(s); s.split(C); RegExp(all.W)""",
    }
    assert read(files) == ({"a": "finditer", "b": "search", "c": "finditer", "w": ""}, [])


def test_what_cannot_be_known_is_unread(read):
    source = "new RegExp(x)\nlet p = ''; for (const w of ws) p += w\nRegExp(p)\nRegExp('a', flags)"
    assert read({"a.js": source}) == ({}, [1, 3, 4])


def test_a_syntax_error_is_listed_and_the_rest_is_read(read):
    assert read({"a.js": "/a/.test(s)\n\nfunction ( {"}) == ({"a": "search"}, [3])


def test_a_deep_file_needs_no_recursion(read):
    source = "x = " + "[" * 5000 + "/a/" + "]" * 5000 + "; RegExp(" + "'b' + " * 5000 + "'')"
    assert read({"a.js": source}) == ({"a": "", "b" * 5000: ""}, [])
