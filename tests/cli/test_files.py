"""Files as people save them give the result of the clean file."""

from pathlib import Path

import pytest

CLEAN = {"patterns": "é|éb\nb$\n", "texts": "éb\nb\n", "rules": "word [éb]+\nline \\n\n"}
COMMANDS = [
    ["match", "^.*$", "--flags", "m", "--all", "--file", "texts"],
    ["compare", "--patterns", "patterns", "--texts", "texts"],
    ["diverge", "--patterns", "patterns"],
    ["lex", "rules", "texts"],
    ["grep", "-nb", "-f", "patterns", "texts"],
    ["grep", "-xc", "b", "texts"],
]
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "notepad": lambda text: text.replace("\n", "\r\n").rstrip().encode("utf-16"),
    "no final newline": lambda text: text[:-1].encode(),
}


def save(encode, names=CLEAN):
    for name in names:
        Path(name).write_bytes(encode(CLEAN[name]))


@pytest.mark.parametrize("argv", COMMANDS, ids=lambda argv: argv[0])
def test_each_way_of_saving(command, argv):
    save(str.encode)
    clean = command(*argv)
    assert (clean.code, bool(clean.out), clean.err) == (0, True, "")
    for name, encode in SAVED.items():
        save(encode)
        assert command(*argv) == clean, name
    save(str.encode)
    save(lambda text: (text + "\n \t\n").encode(), ["patterns", "rules"])
    assert command(*argv) == clean
    save(lambda text: text.encode("cp1252"))
    assert command(*argv, "--encoding", "cp1252") == clean


@pytest.mark.parametrize("argv", [*COMMANDS[:5], ["grep", "é", "texts"]], ids=lambda argv: argv[0])
def test_a_legacy_code_page_is_named_as_the_cause(command, argv):
    save(lambda text: text.encode("cp1252"))
    done = command(*argv)
    assert done.code != 0
    assert "not valid UTF-8" in done.err
    assert "--encoding" in done.err
