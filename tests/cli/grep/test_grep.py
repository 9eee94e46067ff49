"""`ecmare grep` against GNU grep."""

import json
import os
import shlex
import subprocess
import sys
import tracemalloc
import unicodedata
from collections import Counter
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import ecmare
from ecmare.cli.grep import blocks, search
from ecmare.cli.main import main
from ecmare.syntax.posix.named_classes import NAMED_CLASSES
from tests.support import ROOT, needs_kernel, python, python_calls, require_gnu_grep

FILES = {
    "a.txt": "one two\nthree\n\nTwo café\nfoo-bar foo_bar\nab abc\nx\nx\ny\ny\ny\nx\n-v\nlast two".encode(),
    "b.log": b"two\nnothing\n",
    "empty": b"",
    "binary": b"two\0three\ntwo\n",
    "broken": b"two\nt\xffo two\nthree two\n",
    "patterns": b"^t\no$\n",
    "odd": b"a{1\n*a\n{1}\nd\na{1,\n",
    "records": b"one\ntwo\0three\0t\r\n\0two\nthree",
    "globs": b"*.log\na*\n",
    "loop/e.txt": b"two\n",
    "broken-tree/f.txt": b"two\n",
    "tree/c.txt": b"two\n",
    "tree/deep/d.log": b"x\ntwo\n",
}
CASES = """
two a.txt | absent a.txt | '' a.txt | '^$' a.txt | -i two a.txt | -v o a.txt | -x 'x|three' a.txt
-w foo a.txt | -w caf a.txt | -wo 'ab|abc' a.txt | -o 'a|ab|abc' a.txt | -ob '[^ ]+' a.txt
-o 'x*' a.txt
-c o a.txt b.log empty | -cv o a.txt | -nb o a.txt | -l two a.txt b.log empty
-L three a.txt b.log empty
-L absent a.txt | -H two b.log | -h two a.txt b.log | -q two a.txt | -q two missing a.txt
-s two missing a.txt
two missing a.txt | two tree | -c two tree a.txt | -m1 two a.txt b.log | -m2 -c x a.txt | -m0 two a.txt
-m1 -A2 -n x a.txt | -vm2 o a.txt | -A1 two a.txt b.log | -B2 -n x a.txt | -C1 -nb 'x|three' a.txt b.log
-A0 x a.txt | -C5 -A1 x a.txt | -o -C1 two a.txt | -vn -A1 y a.txt | -ov two a.txt
-e two -e '^x' a.txt | -e -v a.txt | -- -v a.txt | -f patterns a.txt | -f empty a.txt | -vf empty b.log
-o -e a -e abc -e ab a.txt | -r two tree | -r two tree/
-rh two tree a.txt | -rl two | -r two b.log
-r --include '*.txt' two . | -r --exclude '*.txt' --exclude 'b*' two .
--include '*.log' two a.txt b.log
-r --exclude '*.log' --include 'd*' two tree | two binary | -c two binary | -l three binary
-a two binary
two broken | -o two broken | -c 't.o' broken | -a -n two broken | '\\<t\\w+\\>' a.txt | '\\bbar\\b' a.txt
-o '\\s\\S' a.txt | -o '\\Bo' a.txt | -o '[[:alpha:]]+' a.txt | 'e\\sT' a.txt | -c '[^a]' a.txt
'caf.$' a.txt
--color=always -Hn two a.txt | --color=always -o -b t a.txt | --color=always -v -C1 x a.txt
--color=always -c two a.txt b.log | --color=always -l two a.txt | --color two a.txt | two a.txt -n
'(' a.txt | 'a{2,1}' a.txt | -F o-b a.txt | -Fx -e x -e . a.txt | -Fiw TWO a.txt | -Fo -e a -e ab a.txt
-G 'one\\|three' a.txt | -G 'a|b' a.txt | -Go '\\(e\\)\\1' a.txt | -Go 'e\\{2\\}\\|o\\+' a.txt
-G '\\(' a.txt
-G 'e**$' a.txt | -G '\\{1\\}' odd | -G '^*a' odd | -G 'a\\{1' odd | -G -E a odd
-o '(a|ab)(c|b ab)?\\1?c' a.txt
'a{1' odd | 'a{1,' odd | '*a' odd | 'x|+a' odd | '\\d' odd | '^*a' odd | -i --no-ignore-case two a.txt
-R two tree | -R two broken-tree | -r two broken-tree | -Rl two loop | -R --exclude link two tree
-I two binary b.log | -Ic two binary b.log | -IL two binary | -I two broken | -aI two binary
-Ia two binary
--binary-files=text two binary | --binary-files=without-match two binary | --binary-files=some two binary
-z two records | -zc '^t' records | -zno 'o.t' records | -zv two records | -z -A1 -b one records
-zx three records
-zl two records | -zF -e one -e ree records | -Z two a.txt b.log | -Zl two a.txt b.log
-Zc two a.txt b.log
-Zn -A1 -H two b.log | --color=always -ZH two b.log | -d skip two tree b.log
-d recurse two tree | -d read two tree
-r -d skip two tree b.log | -D skip two /dev/null b.log | -c -D read two /dev/null b.log
-Tn two a.txt | -THnb -A1 three a.txt | -T two a.txt | -TH '^$' a.txt | -Tob two b.log | -1 three a.txt
-n12 x a.txt | -1n2 x a.txt | -2 -A0 x a.txt | -r --exclude-dir deep two tree
-r --exclude-dir 'tr*/' two tree b.log
-rl --exclude-dir tree two | --exclude-dir tree two tree | -r --exclude-from globs two tree a.txt b.log
--exclude-from missing two a.txt | --line-buffered two b.log | -A0 --group-separator== x a.txt
-A0 --no-group-separator x a.txt | -A0 --group-separator '' x a.txt | --inv --line-n two b.log
--line two b.log
-P '\\d|\\bt\\w+$' a.txt | -Po '(?<=-)\\w+|t.*?e' a.txt | -Po 'foo\\W\\K\\w+' a.txt | -Pob '(e)\\K\\1' a.txt
-Po '\\w\\K(.)\\1|x\\K' a.txt | --color=always -P 't\\Kw' a.txt | -Po '\\p{Lu}\\pL|\\x{e9}' a.txt
-Pi CAFÉ a.txt | -Po 'f\\w+' a.txt | -P '(?<c>e)\\k<c>' a.txt | -P '(?P<c>e)(?P=c)' a.txt
-P 'T(?i)WO|Y' a.txt | -Po '(?>a|ab)c|o++' a.txt | -Pw foo a.txt | -Px 'x|one' a.txt | -P '\\Aab\\z' a.txt
-Po '(?<=one |-).' a.txt | -P '(?x) t w o # c' b.log | -P 'a{,1}' odd | -P '(' a.txt | -P -F a a.txt
-Pz '\\r$' records | -Pz '\\r\\Z' records | -Pzo 'one\\n\\K.+' records | -Po '(?<=(o)|(th))\\w' a.txt
--count=1 two b.log | two b.log -A
--silent two a.txt | --color=yes t b.log | --color=none t b.log | --color=tty t b.log | --colour=FORCE t b.log
-y TWO b.log | -io '[a-Z]+' a.txt | -io '[^a-F]+' a.txt | -io '[A-z]+' a.txt | -io '[0-e]+' a.txt
-i '[Z-a]' a.txt | '[a-Z]' a.txt | -Gio '[t-W]' a.txt
"""
#: The cases that exit with 2. Any other that does is mistyped, and both greps would refuse it alike.
ERRORS = {
    "-s two missing a.txt",
    "two missing a.txt",
    "two tree",
    "-c two tree a.txt",
    "'(' a.txt",
    "'a{2,1}' a.txt",
    r"-G '\(' a.txt",
    r"-G 'a\{1' odd",
    "-G -E a odd",
    "-R two broken-tree",
    "--binary-files=some two binary",
    "-d read two tree",
    "--exclude-from missing two a.txt",
    "--line two b.log",
    "-P '(' a.txt",
    "-P -F a a.txt",
    "--count=1 two b.log",
    "two b.log -A",
    "-i '[Z-a]' a.txt",
    "'[a-Z]' a.txt",
}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in FILES.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)
    Path("tree/link").symlink_to("../b.log")
    Path("loop/again").symlink_to(".")
    Path("broken-tree/link").symlink_to("nowhere")


@pytest.fixture
def both(files, capfdbinary, monkeypatch):
    require_gnu_grep()

    def check(argv, *ours, **environment):
        environment = {"LC_ALL": "C.UTF-8", "GREP_COLORS": "", "GREP_COLOR": ""} | environment
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        argv = (
            argv if argv[0].startswith(("-F", "-G", "-P", "-zF")) or "-P" in argv else ["-E", *argv]
        )
        theirs = subprocess.run(
            ["grep", *argv],
            capture_output=True,
            env={**environment, "PATH": os.environ["PATH"]},
        )
        code = main(["grep", *ours, *argv])
        out, err = capfdbinary.readouterr()
        assert (out, code) == (theirs.stdout, theirs.returncode), argv
        for words in (
            b"binary file matches",
            b"No such file",
            b"Is a directory",
            b"directory loop",
        ):
            assert (words in err) == (words in theirs.stderr), argv
        return code

    return check


@pytest.mark.parametrize(
    "case", [case for line in CASES.strip().splitlines() for case in line.split(" | ")]
)
def test_output_and_exit_code(both, case):
    if "t.o" in case and not ecmare.HAS_KERNEL:
        pytest.skip("only the kernel's patterns leave undecodable bytes unmatched")
    assert (both(shlex.split(case)) == 2) == (case in ERRORS)


@pytest.mark.parametrize("engine", ["auto", "spec"])
def test_random_options_with_lines_across_blocks(both, monkeypatch, engine):
    monkeypatch.setattr(blocks, "_BLOCK", 7)
    rng, codes = Random(0), Counter()
    for _ in range(120):
        Path("random").write_text("".join(rng.choices("aabé \n\n", k=60)), encoding="utf-8")
        options = rng.sample(
            ["-v", "-n", "-b", "-o", "-c", "-w", "-x", "-A1", "-B2", "-m3", "-i"], 3
        )
        pattern = rng.choice(["a", "ab|b", "^é", "a.$", "[^a]+", "b{2}"])
        codes[both([*options, pattern, "random"], "--engine", engine)] += 1
    assert codes[2] == 0
    assert codes[0] > 70


@pytest.mark.parametrize("letters", ["abc1", "abcA_-", "abéÉЖж"])
def test_many_strings(both, monkeypatch, letters):
    monkeypatch.setattr(blocks, "_BLOCK", 9000)
    monkeypatch.setattr(search, "_FEW_PATTERNS", 60)
    rng, codes = Random(letters), Counter()
    for _ in range(25 if ecmare.HAS_KERNEL else 3):
        shortest = rng.choice([2, 4, 9])
        words = [
            "".join(rng.choices(letters, k=shortest + rng.choice([0, 1, 5]))) for _ in range(90)
        ]
        extra = rng.choice([[], [], ["a+b{3}"], ["^$"]])
        Path("list").write_text("\n".join(words[:60] + extra), encoding="utf-8")
        sides = [*letters, *"  \n\n\n", rng.choice(" é")]
        text = "".join(rng.choice(words) + rng.choice(sides) for _ in range(rng.choice([40, 2000])))
        Path("text").write_text(text, encoding="utf-8")
        options = rng.sample(["-v", "-n", "-o", "-c", "-w", "-x", "-i", "-b"], 2)
        codes[both([*rng.choice([["-F"], []]), *options, "-f", "list", "text"])] += 1
    assert codes[2] == 0
    assert codes[0] > codes[1]


@pytest.mark.parametrize("letters", ["abcd", "abéЖ"])
def test_more_patterns_than_are_joined(both, monkeypatch, letters):
    monkeypatch.setattr(search, "_MOST_TO_JOIN", 100)
    monkeypatch.setattr(search, "_FEW_PATTERNS", 10)
    rng = Random(letters)
    for options in (["-n"], ["-o"], ["-ci"], ["-w"], ["-v"]):
        words = ["".join(rng.choices(letters, k=5)) for _ in range(80)]
        shapes = ["^{}", "{}[0-9]+", "a?{}$", "({}|x)y", "[0-9]{{3}}"]
        patterns = [rng.choice(shapes).format(word) for word in words[:50]]
        Path("list").write_text("\n".join(patterns), encoding="utf-8")
        text = "".join(rng.choice(words) + rng.choice([*"12y \n\n", "123"]) for _ in range(300))
        Path("text").write_text(text.upper() if "-ci" in options else text, encoding="utf-8")
        assert both([*options, "-f", "list", "text"]) == 0


@needs_kernel
def test_many_strings_are_never_compiled(command):
    Path("ids").write_text("".join(f"id-{i}-x\n" for i in range(0, 3000, 3)))
    Path("log").write_text("".join(f"é id-{i}-x\n" for i in range(3000)), encoding="utf-8")
    calls = python_calls(lambda: command("grep", "-cFf", "ids", "log"))
    assert calls["parse"] == 0
    # The count is by the function's name, so one pattern must be seen to raise it.
    assert python_calls(lambda: command("grep", "-c", "id-[0-9]-x", "log"))["parse"] > 0
    assert command("grep", "-cFf", "ids", "log").out == "1000\n"


def test_many_strings_beyond_ascii(command):
    others = [f"word{i}" for i in range(40)]
    Path("list").write_text("\n".join([*others, "café", "ſun", "kelvin"]), encoding="utf-8")
    Path("text").write_text("SUN\nKelvin\nCAFÉ\nnone\n".replace("K", "\u212a"), encoding="utf-8")
    assert command("grep", "-cFif", "list", "text").out == "3\n"
    assert command("grep", "-if", "list", "text").out == "CAFÉ\n"  # Without u, as in JavaScript.
    Path("legacy").write_bytes("café\n".encode("cp1252"))
    assert "not valid UTF-8" in command("grep", "-Ff", "list", "legacy").err


@pytest.mark.usefixtures("files")
def test_javascript_is_the_default(command):
    assert command("grep", "-o", "a|ab", "-m1", "-w", "a.txt").out == "ab\n"
    assert command("grep", "-o", r"(?<=-)\w|ab??", "a.txt").out.split() == [
        "a",
        "b",
        "a",
        "a",
        "a",
        "a",
        "v",
        "a",
    ]
    assert command("grep", "-e", r"(x)\1", "-e", r"(e)\1", "a.txt").out == "three\n"
    assert command("grep", "--literal", "/^TWO$/i", "b.log").out == "two\n"
    assert (
        command("grep", "-x", "--syntax", "boolean", ".*two.*&~(.*one.*)", "a.txt").out
        == "last two\n"
    )
    assert command("grep", "-E", "--semantics", "ecma", "-o", "t|two", "b.log").out == "t\nt\n"
    assert command("grep", r"(?<![^])t|y\s", "-c", "a.txt").out == "1\n"
    record = {
        "file": "b.log",
        "line": 1,
        "offset": 0,
        "text": "two",
        "selected": True,
        "matches": [[1, 2]],
    }
    assert json.loads(command("grep", "--json", "w", "b.log").out) == [record]
    assert json.loads(command("grep", "--json", "z", "b.log").out) == []


def test_standard_input():
    done = python("-m", "ecmare", "grep", "-Hn", "b", input=b"a\nb")
    assert (done.stdout, done.returncode) == (b"(standard input):2:b\n", 0)
    assert python("-m", "ecmare", "grep", "-H", "--label=in", "b", input=b"b").stdout == b"in:b\n"


@pytest.mark.usefixtures("files")
def test_options_that_differ_from_gnus(command):
    assert command("grep", "-V").out == command("--version").out != ""
    # These were short for one option before there were longer ones that begin with it.
    assert (
        command("grep", "--bin", "--excl", "b*", "-c", "two", "a.txt", "b.log").out == "a.txt:2\n"
    )


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("argv", "words"),
    [
        ([r"red\|blue"], "use -G"),
        ([r"[0-9]\+"], "use -G"),
        ([r"a\{2,3\}"], "use -G"),
        (["[😁😂]"], "each half of 😁 alone here; it needs --flags u"),
        (["a😀+"], "needs --flags u"),
        ([r"\p{L}"], "needs --flags u"),
        (["[[:alpha:]]"], "use -E"),
        (["(?i)a"], "use --flags"),
        ([r"\Qa"], "use -F"),
        (["-E", ".*?c"], "POSIX.1-2024"),
        (["-E", "*a"], "nothing to repeat"),
        (["-G", r"\d"], "POSIX writes [0-9]"),
        (["-P", r"a\hb"], r"the class \h is not supported"),
        (["-P", "a(?R)?"], "recursion is not"),
        (["-P", "a(*SKIP)"], "a verb"),
        (["-P", "(?|a)"], "a branch reset"),
        (["-P", "(?U)a"], "the flag U"),
        (["-P", "[[:alpha:]]"], "a POSIX class"),
        (["-P", "(a)(?(1)b)"], "a conditional"),
        (["-P", r"(a)?\1"], "PCRE fails this reference"),
        (["-P", r"(?:a\K|b)+"], "an iteration can skip"),
        (["-P", r"(?=a\K)"], "in a lookaround"),
        (["-P", "[[:<:]]a"], "a POSIX class"),
        (["-P", "(?xx)a"], "the flag xx"),
        (["-P", "(|a)+"], "PCRE accepts an empty iteration"),
        ([r"a\Kb"], "use -P"),
        ([r"\<a"], "use -E"),
        (["a*+"], "use -P"),
        (["-P", "(?:b|(a*))*"], ""),
        (["--flags", "u", "[😁😂]+"], ""),
        ([r"^\|a[|]b\|+(?:\|c)\|"], ""),
        (["-E", "(a*)?b?"], ""),
    ],
)
def test_a_warning_names_the_option_to_use(command, argv, words):
    err = command("grep", *argv, "b.log").err
    assert (words in err, bool(err), 'syntax="' in err) == (True, bool(words), False)


def test_a_pattern_is_utf8_in_an_ascii_locale():
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = python("-m", "ecmare", "grep", "é", input="café\n".encode(), env=locale)
    assert done.stdout == "café\n".encode()


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    (tmp_path / "many").write_text("line\n" * 500_000)
    command = [sys.executable, "-m", "ecmare", "grep", "line", tmp_path / "many"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT
    ) as process:
        assert process.stdout.readline() == b"line\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.usefixtures("files")
def test_an_unreadable_file_does_not_stop_the_rest(command):
    Path("knot").symlink_to("knot")  # Unlike a file's mode, this stops root too.
    done = command("grep", "two", "knot", "b.log")
    assert (done.code, done.out, done.err.startswith("ecmare: knot: ")) == (2, "b.log:two\n", True)


@needs_kernel
def test_memory_follows_the_longest_line(command):
    Path("big").write_text("some line of text\n" * 2_000_000)
    tracemalloc.start()
    done = command("grep", "-n", "-B3", "absent", "big")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert done.code == 1
    assert peak < 5_000_000


@pytest.mark.parametrize("ours", [(), ("--engine", "spec")], ids=str)
@pytest.mark.parametrize(
    "case",
    [
        *["-c '^..$'", "-c '^.$'", "-ob '[^a-z]'", "-o '[[:alpha:]]+'", "-o '[[:print:]]+'"],
        *["-i é", "-Fi k", "-Fo é", "-w caf", r"-o '\<.'", "-ob '[é]'", "-n 't.o'", "-v ."],
        *[r"-G '\(.\).\1'", r"-Pob '[\x80-\xff]+'", r"-Pc '[^\x00-\x7f]'", r"-Pi '\xc3\251'"],
        *[r"-P '\\xff'", "-f bad-pattern", "--color=always -x ..", "-o '\udca9|\udcff'"],
    ],
)
def test_in_the_c_locale_a_byte_is_a_character(both, case, ours):
    Path("bad-pattern").write_bytes(b"t\xffo\n")
    Path("text").write_bytes(
        "é\nÉ\ncafé\néé\n\u212a k\n\u212a\n\\xff\n".encode() + b"t\xffo\n\xff\n\n"
    )
    assert both([*shlex.split(case), "text"], *ours, LC_ALL="C") == 0


@pytest.mark.parametrize(
    ("locale", "options", "count"),
    [
        ({"LC_ALL": "POSIX"}, "-E", 1),
        ({"LANG": "C"}, "-G", 1),
        ({"LANG": "C.UTF-8", "LC_CTYPE": "C"}, "-E", 1),
        ({"LANG": "C", "LC_CTYPE": "C.UTF-8"}, "-E", 0),
        ({}, "-E", 0),
        ({"LC_ALL": "C"}, "-E --encoding utf-8", 0),
        ({"LC_ALL": "C"}, "", 0),  # JavaScript has no locale.
    ],
    ids=str,
)
def test_which_settings_ask_for_bytes(locale, options, count):
    env = dict.fromkeys(["LC_ALL", "LC_CTYPE", "LANG"], "") | locale
    done = python(
        "-m", "ecmare", "grep", *options.split(), "-c", "^..$", input="é\n".encode(), env=env
    )
    assert done.stdout == b"%d\n" % count


def test_classes_are_glibcs(both):
    """On the characters of Unicode 3.2, less those whose properties have changed since glibc's copy."""
    changed = {0x295, 0x10FC, 0xF82, 0xF83, *range(0x363, 0x370)}
    old = (chr(point) for point in range(1, 0x20010) if point not in changed)
    category = unicodedata.ucd_3_2_0.category
    kept = [each for each in old if category(each) not in ("Cn", "Cs") and each not in "\n\r"]
    lines = [each for each in kept if category(each) not in ("Lo", "Co") or ord(each) % 16 == 0]
    Path("text").write_text("\n".join(lines), encoding="utf-8")
    for name in NAMED_CLASSES.keys() - {"word"}:
        assert both([f"[[:{name}:]]", "text"], "-U") == 0
    for escape in (r"\s", r"\S", r"\w", r"\W", r"\b"):
        assert both([escape, "text"], "-U") == 0


NAMES = r"1.c a1.c ab.h a* a? [a] a\ ] - [ a[ é B a^ (a)"
GLOBS = r"""
[[:digit:]]* *[![:alpha:]].c a\* \[a] a\\ [a\]]* []a]* [^a]* [!a-b]* [a-]* [ a[ *[ [z-a]* [!z-a]
[[:nothing:]]* ? ?? [[.a.]]* [[=a=]]1.c a[\*] *.[ch] [[:upper:][:digit:]]* a^ (a) a\?
"""


@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
def test_globs_are_posixs(both, locale):
    Path("named").mkdir()
    for name in NAMES.split():
        Path("named", name).write_text("x\n")
    # glibc's fnmatch also tries a name as bytes, so in UTF-8 it takes é for `??`.
    globs = [glob for glob in GLOBS.split() if glob != "??" or locale == "C"]
    codes = [both(["-rl", f"--include={glob}", "x", "named"], LC_ALL=locale) for glob in globs]
    assert codes.count(0) > 20


@pytest.mark.parametrize(
    "colors",
    [
        *["mt=4", "ms=4:mc=5", "sl=1:cx=2", "sl=1:cx=2:rv", "fn=:ln=7:bn=8:se=9", "ne", "ms=:sl=3"],
        *["xx=1:ln=4", "ln=4:fn=red:se=1", "=1:ln=4", "ms=4:mt", "ln:bn=1=2:se=1", "ms=4::ne=1"],
    ],
)
def test_colors_come_from_the_environment(both, colors):
    for options in ("-Hnb -C1", "-v -C1", "-o", "-cH", "-l"):
        both(["--color=always", *options.split(), "t[wh]", "a.txt"], GREP_COLORS=colors)
    both(["--color=always", "two", "a.txt"], GREP_COLORS=colors, GREP_COLOR="1;32")


def rest_after(run, data, skipped):
    """Return what a grep leaves unread of a standard input that is a file."""
    Path("input").write_bytes(data)
    with open("input", "rb", 0) as file:
        file.seek(skipped)
        run(file)
        return file.read()


@pytest.fixture
def left_by(files, monkeypatch, capfdbinary):
    monkeypatch.setattr(blocks, "_BLOCK", 16)

    def left(options, data, skipped=0):
        def run(file):
            monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=file))
            main(["grep", "-E", *options.split(), "END"])

        return rest_after(run, data, skipped)

    return left


@pytest.mark.parametrize("skipped", [0, 8])
@pytest.mark.parametrize(
    "options", ["-m1", "-m2", "-m3", "-m9", "-m0", "-m2 -c", "-m9 -v", "-m1 -A20", "-m1 -o", "-zm1"]
)
def test_after_max_count_standard_input_is_left_past_the_last_match(left_by, options, skipped):
    require_gnu_grep()
    data = "é\nEND\n".encode() + b"line\n" * 9 + b"END\nmore\nEND"
    data = data.replace(b"\n", b"\0") if "z" in options else data
    command = ["grep", *options.split(), "END"]
    expected = rest_after(lambda file: subprocess.run(command, stdin=file), data, skipped)
    assert left_by(options, data, skipped) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_standard_input_is_left_at_the_right_byte_of_a_file_as_it_was_saved(left_by, encoding):
    head = "caf\u00e9 line\r\n" * 5 + "\u0a0a\u0100 " * (encoding != "cp1252") + "END\r\n"
    data = (head + "rest\r\nEND\r\n").encode(encoding)
    assert left_by(f"-m1 --encoding {encoding}", data) == data[len(head.encode(encoding)) :]
