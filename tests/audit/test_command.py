import json
import os
from pathlib import Path

import pytest
import yaml

from tests.audit.conftest import write
from tests.support import ROOT, python

SLOW = "import re\nre.search('a+$', s)\n"


def brief(report):
    return [(each["path"], each["line"], each["rule"]) for each in report["findings"]]


def paths(report):
    return sorted(each["path"] for each in report["findings"])


def test_the_verdict_is_of_the_call_and_the_worst_come_first(audit):
    source = r"""import re
QUICK = re.compile(r"\s*,")
QUICK.match(s)
UNSEEN = re.compile(r"\s*;")
re.fullmatch(r"(\w+\s?)+", s)
re.search(r"(\w+\s?)+", s)
re.match(r"(a{1,12}){1,12}$", s)
re.match(r"\d+\d+\d+x", s)
"""
    report = audit({"a.py": source})
    assert ([line for _, line, _ in brief(report)], report["code"]) == ([5, 7, 8, 4], 1)
    first, *_, unseen = report["findings"]
    assert (first["growth"], first["call"], first["column"]) == ("exponential", "fullmatch", 1)
    assert (first["text"], first["rewrite"]) == (["", "a", "-"], r"(?>(\w+\s?)+)")
    assert (unseen["assumed"], "search is assumed" in unseen["message"]) == (True, True)
    assert [line for _, line, _ in brief(audit({}, "--allow", "quadratic"))] == [5, 7, 8]


def test_a_fix_must_suit_every_call(audit):
    source = "import re\nP = re.compile(r'.*?,')\nP.search(s)\n"
    assert audit({"a.py": source})["findings"][0]["rewrite"] == "(?<!.).*?,"
    assert audit({"a.py": source + "P.findall(s)"})["findings"][0]["rewrite"] != "(?<!.).*?,"


def test_a_match_inside_a_text_can_pass_a_lookbehind(audit):
    source = "import re\nP = re.compile('(?<=x)(a+)+$')\nP.match(s%s)"
    assert audit({"a.py": source % ""})["findings"] == []
    (finding,) = audit({"a.py": source % ", pos"})["findings"]
    assert (finding["offset"], finding["text"][0][0]) == (1, "x")


def test_a_text_for_bytes_is_of_bytes(audit):
    source = "import re\nre.search(%s'[\\\\x00-\\\\xff]+$', s)"
    assert [audit({"a.py": source % prefix})["code"] for prefix in ("", "b")] == [1, 0]


@pytest.mark.parametrize(
    ("name", "source", "rule", "words"),
    [
        ("a.py", "re.compile('(?<n>a)')", "invalid", "invalid group"),
        ("a.js", "/(?P<n>a)/", "invalid", "invalid group"),
        ("a.js", "RegExp('a', 'x')", "invalid", "invalid flag"),
        ("a.html", "<input pattern='[a-z-(]'>", "invalid", "class"),
        ("a.js", r"/\Aa/", "suspect", "matches the letter A"),
        ("a.js", r"/\p{L}/", "suspect", "matches the text p"),
        ("a.py", "re.match('[[:alpha:]]', s)", "suspect", "[:alpha:]"),
        ("a.py", "re.match('/^a$/', s)", "suspect", "slashes"),
        ("a.py", "re.match('a^b', s)", "suspect", "matches nothing"),
        ("a.py", "re.sub(p, r, s, re.I)", "suspect", "as its count"),
        ("a.py", "re.split('a', s, re.I | re.M)", "suspect", "as its maxsplit"),
        ("a.py", "re.compile('a').search(s, re.I)", "suspect", "as its pos"),
    ],
)
def test_the_other_rules(audit, name, source, rule, words):
    report = audit({name: "import re\n" * name.endswith("py") + source})
    (finding,) = report["findings"]
    assert (finding["rule"], words in finding["message"], report["code"]) == (rule, True, 1)


def test_what_is_meant_is_not_suspect(audit):
    python = "import re\nre.match('(?!)', s)\nre.match('/usr/', s)\nre.sub('a', r, s, 2)"
    report = audit({"a.py": python, "a.js": r"/\<a\>|b\|c/.test(s)"})
    assert (report["findings"], report["code"], report["summary"]["patterns"]) == ([], 0, 4)


def test_a_form_that_may_never_occur_is_not_a_finding(audit):
    source = "import re\np = 'a'\nif x: p = '(' + p\nif x: p += ')'\nre.match(p, s)"
    report = audit({"a.py": source})
    assert (report["findings"], [each["line"] for each in report["unread"]]) == ([], [5])


def test_a_place_has_only_its_worst_finding(audit):
    source = "import re\nfor p in ('a', '(a+)', 'b'): re.search(p + '+$', s)"
    assert [each["pattern"] for each in audit({"a.py": source})["findings"]] == ["(a+)+$"]


def test_a_pattern_that_needs_the_locale_is_unknown(audit):
    report = audit({"a.py": "import re\nre.compile(b'(?L)a')\nre.compile('(?L)a')"})
    assert brief(report) == [("a.py", 3, "invalid"), ("a.py", 2, "unknown")]


def test_unknown_fails_only_under_strict(audit):
    files = {"a.js": "/(?<=(?=a*b)a)/.test(s)"}
    assert (brief(report := audit(files)), report["code"]) == ([("a.js", 1, "unknown")], 0)
    assert audit(files, "--strict")["code"] == 1


def test_portability(audit, command):
    patterns = ["^a$", r"^(?!x)[a-z]$", r"^\d$", r"^(a)\1"]
    schema = json.dumps({"anyOf": [{"pattern": each} for each in patterns]}, indent=1)
    report = audit({"a.json": schema}, "--portable", "ecma,re2,rust")
    assert [(each["message"], each["witness"], each["rewrite"]) for each in report["findings"]] == [
        ("refused by RE2, Rust", None, "^[a-wyz]$"),
        ("accepts other texts in Rust", "٠", "^[0-9]$"),
        ("refused by RE2, Rust", None, None),
    ]
    assert ({each["rule"] for each in report["findings"]}, report["code"]) == ({"not-portable"}, 1)
    write({"pyproject.toml": "[tool.ecmare]\nportable = ['python', 'pcre']"})
    out = command("audit").out
    assert ("By cause: $ before a last line feed: 3; \\d: 1." in out, r"^a$(?!\n)" in out) == (
        True,
    ) * 2
    assert command("audit", "--portable", "go").code == 2


def test_places(audit):
    files = {
        "a.py": "import re\nT = ['a',\n  'a+$']\nfor p in T: re.search(p, s)\n'é😀'; re.sub(\n'b+$', r, s)",
        "b.js": "'é😀'; /a+$/.test(s)",
        "c.json": '{"title": "é😀",\n "pattern": "a+$"}',
        "d.yaml": "title: é😀\npattern: a+$",
        "e.html": "<p>é😀<input pattern='a*a*'><script>/a+$/</script>",
    }
    places = sorted(
        (each["path"][0], each["line"], each["column"]) for each in audit(files)["findings"]
    )
    assert places == [
        *[("a", 3, 3), ("a", 5, 7), ("b", 1, 7), ("c", 2, 13), ("d", 2, 10)],
        *[("e", 1, 13), ("e", 1, 36)],
    ]


@pytest.mark.parametrize(
    ("encoding", "newline", "header"),
    [
        ("utf-8-sig", "\r\n", "#"),
        ("utf-16", "\r\n", "#"),
        ("utf-16-be", "\n", "#"),
        ("utf-8", "\r", "#"),
        ("cp1252", "\r\n", "# -*- coding: cp1252 -*-"),
    ],
)
def test_files_as_they_are_saved(audit, encoding, newline, header):
    source = f"{header}\nimport re\nre.search('''€+\n$''', s)".replace("\n", newline)
    (finding,) = audit({"a.py": source.encode(encoding)})["findings"]
    assert (finding["line"], finding["pattern"]) == (3, "€+\n$")


def test_a_file_that_cannot_be_read_is_listed_and_the_rest_go_on(audit):
    broken = {
        "a.py": "\ndef (",
        "b.py": b"'\xff'",
        "c.json": "{",
        "d.yaml": "a: [",
        "e.py": b"\0\1",
    }
    broken |= {"f.py": b"#" * 8_000_001, "g.py": "# coding: nonesuch", "h.py": "x = " + "(" * 999}
    os.symlink("nowhere", "i.py")
    os.mkfifo("j.py")
    report = audit(broken | {"z.py": SLOW})
    assert [each["path"] for each in report["unread"]] == [*broken, "i.py", "j.py"]
    assert (report["unread"][0]["line"], paths(report)) == (2, ["z.py"])


def test_which_files_are_read(audit):
    skipped = ["build/a.py", "src/a.gen.py", "src/local.py", "node_modules/a.py", "my/a.py"]
    files = dict.fromkeys([*skipped, "src/a.py", "src/keep.gen.py", "local.py"], SLOW)
    files |= {".gitignore": "build/\r\n*.gen.py\r\n!keep.*\r\n!\r\n", "src/.gitignore": "/local.py"}
    files |= {"my/pyvenv.cfg": "", ".git/HEAD": "", "tool": f"#!/usr/bin/env python3\n{SLOW}"}
    files |= {"a.min.js": "/a+$/", "packed.js": "/a+$/;" + "x;" * 1000, "a.txt": SLOW}
    os.symlink(".", "loop")
    assert paths(audit(files)) == ["local.py", "src/a.py", "src/keep.gen.py", "tool"]
    assert paths(audit({}, "src", "./src/a.py")) == ["src/a.py", "src/keep.gen.py"]
    assert paths(audit({}, "--exclude", "src", "--exclude", "./t*")) == ["local.py"]
    named = ["a.min.js", "build/a.py", "node_modules/a.py", "src/a.gen.py"]
    assert paths(audit({}, *named[:1], "build", *named[2:], "--exclude", "*.js")) == named
    assert paths(audit({}, *named, "--exclude", "*.py", "--force-exclude")) == ["a.min.js"]
    assert audit({}, "a.txt")["unread"][0]["path"] == "a.txt"


def test_a_file_that_is_only_imported_is_not_reported(audit):
    files = {
        "a.py": "import re\nP = re.compile('a+$')\nre.compile(x)",
        "b.py": "import a\na.P.search(s)",
    }
    report = audit(files, "b.py")
    assert (report["findings"], report["unread"]) == ([], [])


def test_a_comment_silences_its_line(audit):
    report = audit({"a.py": SLOW + "re.search('b+$', s)  # ecmare: ignore\n"})
    assert (brief(report), report["summary"]["ignored"]) == ([("a.py", 2, "slow")], 1)
    assert audit({"a.py": "import re\nre.search('b+$', '# ecmare: ignore')"})["code"] == 1


def test_settings(audit, command):
    files = {"a.py": SLOW, "old/a.py": SLOW, "pyproject.toml": "[tool.ecmare]\nexclude = ['old']"}
    assert paths(audit(files)) == ["a.py"]
    assert paths(audit({"pyproject.toml": "[tool.ecmare]\nallow = 'quadratic'"})) == []
    assert len(paths(audit({}, "--allow", "linear"))) == 2
    for line, words in {
        "exclud = []": "no key",
        "exclude = 'a'": "a list",
        "allow = 'a'": "one of",
        "[": "toml",
    }.items():
        write({"pyproject.toml": f"[tool.ecmare]\n{line}"})
        assert ((done := command("audit")).code, words in done.err) == (2, True)


def test_a_baseline_survives_moved_lines_and_another_folder(audit, monkeypatch):
    files = {"p/a.py": SLOW, "q/a.py": SLOW}
    assert audit(files, "--baseline", "base", "--write-baseline")["code"] == 0
    assert audit({"p/a.py": "\n\n" + SLOW}, "--baseline", "base")["summary"]["in_baseline"] == 2
    assert audit({}, "p", "--baseline", "base", "--write-baseline")["code"] == 0
    write({"p/a.py": SLOW + "re.search('a+$', s)\nre.search('b+$', s)"})
    monkeypatch.chdir("q")
    assert brief(audit({}, "..", "--baseline", "../base")) == [
        ("../p/a.py", n, "slow") for n in (3, 4)
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [(None, "--write-baseline"), ("[", "not a baseline"), ('{"version": 2}', "version 2")],
)
def test_a_bad_baseline_is_an_error_and_is_kept(command, content, words):
    write({"base": content} if content else {})
    done = command("audit", "--baseline", "base", *["--write-baseline"] * bool(content))
    assert (done.code, words in done.err) == (2, True)
    assert not content or Path("base").read_text() == content


def test_a_missing_path_is_an_error(command):
    assert command("audit", "nowhere").err == "ecmare: nowhere: no such file or folder\n"


def test_text_from_a_file_stays_text(command):
    write(
        {
            "\x1b[31m[red].py": "import re\nre.search('(\x1b[\x9b\u202e]|[/red])+$', s)  # \x07",
            "\x1b.js": "(",
        }
    )
    out = command("audit").out
    assert (out.replace("\n", "").isprintable(), "[/red]" in out, "unread" in out) == (True,) * 3


def test_sarif(command):
    write({"a b.py": "import re\nre.search('a{2,}$', s)\nre.compile(x)"})
    log = json.loads(command("audit", "--format", "sarif").out)
    (run,) = log["runs"]
    (result,) = run["results"]
    assert (log["version"], run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"]) == (
        "2.1.0",
        "slow",
    )
    assert "a{{2,}}" in result["message"]["text"]
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a%20b.py"},
        "region": {"startLine": 2, "startColumn": 1},
    }
    assert len(run["invocations"][0]["toolExecutionNotifications"]) == 1


def test_a_pool_gives_what_one_process_does(audit, monkeypatch):
    files = {
        f"{n}.py": f"import re\nre.search('[{n}]{'+$' * (n % 20 == 0)}', s)" for n in range(100)
    }
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    shared = audit(files)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    assert (shared, len(shared["findings"])) == (audit({}), 5)


def test_without_the_extra_it_says_what_to_install():
    script = "import sys; sys.modules['yaml'] = None; from ecmare.cli.main import run; run()"
    done = python("-c", script, "audit")
    assert (done.returncode, b"ecmare[audit]" in done.stderr) == (2, True)


def test_the_hook_runs(command):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    write({"a.py": SLOW})
    assert command(*hook["entry"].split()[1:], "a.py").code == 1
