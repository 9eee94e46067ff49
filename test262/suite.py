"""Finding the tests of a checkout, and reading their front matter."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SUBSET = (
    "built-ins/RegExp",
    "built-ins/RegExpStringIteratorPrototype",
    "language/literals/regexp",
    "annexB/built-ins/RegExp",
    "annexB/language/literals/regexp",
    *(
        f"built-ins/String/prototype/{method}"
        for method in ("match", "matchAll", "replace", "replaceAll", "search", "split")
    ),
)

_FRONT_MATTER = re.compile(r"/\*---(.*?)---\*/", re.DOTALL)


class SuiteError(Exception):
    """The checkout or one of its files is not what Test262 promises."""


def find_tests(suite: Path) -> list[str]:
    """Return the path under test/ of each file in the subset."""
    root = suite / "test"
    if not root.is_dir():
        raise SuiteError(f"{suite} is not a checkout of tc39/test262: it has no test/ folder")
    files = (path for folder in SUBSET for path in (root / folder).rglob("*.js"))
    return sorted(
        path.relative_to(root).as_posix() for path in files if "_FIXTURE" not in path.name
    )


@dataclass(frozen=True)
class Case:
    suite: Path
    source: str
    includes: list[str]
    flags: list[str]
    features: list[str]
    #: The phase and the type of the error that the test must raise, if it must.
    negative: tuple[str, str] | None

    @staticmethod
    def load(suite: Path, name: str) -> Case:
        source = _read(suite / "test" / name)
        found = _FRONT_MATTER.search(source)
        matter = found[1].replace("\r", "\n") if found else ""
        negative = dict(re.findall(r"(phase|type):\s*(\w+)", _entry(matter, "negative")))
        includes, flags, features = (
            re.findall(r"\w[\w./-]*", _entry(matter, key))
            for key in ("includes", "flags", "features")
        )
        expected = (negative.get("phase", ""), negative.get("type", "")) if negative else None
        return Case(suite, source, includes, flags, features, expected)

    def modes(self) -> list[str]:
        if "onlyStrict" in self.flags:
            return ["strict"]
        return (
            ["sloppy"] if "noStrict" in self.flags or "raw" in self.flags else ["sloppy", "strict"]
        )

    def _harness(self) -> list[str]:
        """Return the scripts to run first."""
        names = [
            "assert.js",
            "sta.js",
            *["doneprintHandle.js"] * ("async" in self.flags),
            *self.includes,
        ]
        return (
            [] if "raw" in self.flags else [_read(self.suite / "harness" / name) for name in names]
        )

    def job(self, mode: str) -> dict[str, Any]:
        """Return what the host needs to run this test in one mode."""
        script = '"use strict";\n' * (mode == "strict") + self.source
        return {"script": script, "harness": self._harness(), "isAsync": "async" in self.flags}

    def problem(self, thrown: dict[str, str] | None) -> str | None:
        """Return why a run that threw this, or nothing, has not passed."""
        if thrown is None:
            return self.negative and f"no {self.negative[1]} was thrown"
        if self.negative == (thrown["phase"], thrown["type"]):
            return None
        return f"{thrown['type']}: {thrown['message']}"


def _entry(matter: str, key: str) -> str:
    """Return the value of a top-level key of the YAML, with any lines indented under it."""
    found = re.search(rf"^{key}:(.*(?:\n+[ \t-].*)*)", textwrap.dedent(matter), re.MULTILINE)
    return re.sub("#.*", "", found[1]) if found else ""


def _read(path: Path) -> str:
    try:
        return path.read_bytes().decode()  # Some tests are about their own line endings.
    except (OSError, UnicodeDecodeError) as error:
        raise SuiteError(f"cannot read {path}: {error}") from error
