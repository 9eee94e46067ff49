"""An audit's settings: those of `[tool.ecmare]` in the nearest pyproject.toml, under the options given."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ecmare.analysis.redos.wording import ALLOWED
from ecmare.api.arguments import one_of
from ecmare.audit.files import Rules
from ecmare.audit.loading import load
from ecmare.audit.sites import Unreadable
from ecmare.support.errors import Error
from ecmare.support.limits import checked_timeout
from ecmare.syntax.dialects import DIALECTS

#: Each key, with its types and their name.
_KEYS: dict[str, tuple[tuple[type, ...], str]] = {
    "exclude": ((list,), "a list of strings"),
    "portable": ((list,), "a list of strings"),
    "allow": ((str,), "a string"),
    "baseline": ((str,), "a string"),
    "strict": ((bool,), "true or false"),
    "timeout": ((int, float), "a number"),
}
SECONDS = 10


class Settings(NamedTuple):
    excluded: list[Rules]
    #: Whether a path that is named can be excluded too.
    force_exclude: bool
    #: The highest degree of growth that passes.
    allowed: int
    baseline: Path | None
    strict: bool
    #: Seconds for each pattern.
    timeout: float
    portable: tuple[str, ...]


def settings_for(paths: Sequence[str], options: Mapping[str, Any]) -> Settings:
    """An option that is None was not given. One that excludes adds to the file's, and may name any depth."""
    folder, table = _nearest_table(paths)
    given = {key: value for key, value in options.items() if value is not None}
    chosen: dict[str, Any] = {
        "allow": "linear",
        "strict": False,
        "timeout": SECONDS,
        **table,
        **given,
    }
    # An option's globs are relative to the working folder, and to each folder that is named outside it.
    here = Path.cwd()
    named = map(Path, map(os.path.abspath, paths))
    starts = [here, *(each for each in named if not each.is_relative_to(here))]
    globs = given.get("exclude", [])
    absolute = [Path(each).as_posix() for each in globs if os.path.isabs(each)]
    try:
        excluded = [
            Rules.of(folder, table.get("exclude", [])),
            Rules.of(Path(here.anchor), absolute),
        ]
        excluded += [Rules.of(each, list(map(_as_glob, globs))) for each in starts]
    except ValueError as error:
        raise Error(f"exclude: {error}") from None
    baseline = Path(given["baseline"]) if "baseline" in given else None
    return Settings(
        excluded,
        bool(given.get("force_exclude")),
        ALLOWED[one_of("allow", chosen["allow"], ALLOWED)],
        baseline or (folder / table["baseline"] if "baseline" in table else None),
        chosen["strict"],
        checked_timeout(chosen["timeout"]) or SECONDS,
        tuple(one_of("portable", name, DIALECTS) for name in chosen.get("portable", ())),
    )


def _as_glob(option: str) -> str:
    return option[1:] if option.startswith("./") else option


def _nearest_table(paths: Sequence[str]) -> tuple[Path, dict[str, Any]]:
    """Look above the paths, and then above the working folder."""
    starts = Path(os.path.commonpath(list(map(os.path.abspath, paths)))), Path.cwd()
    for folder in (each for start in starts for each in (start, *start.parents)):
        if (path := folder / "pyproject.toml").is_file():
            try:
                tools = tomllib.loads(load(str(path), "toml").text).get("tool")
            except (tomllib.TOMLDecodeError, Unreadable) as error:
                raise Error(f"{path}: {error}") from None
            if isinstance(tools, dict) and "ecmare" in tools:
                return folder, _checked(tools["ecmare"], path)
    return starts[1], {}


def _checked(table: Any, path: Path) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise Error(f"{path}: tool.ecmare must be a table")
    for key, value in table.items():
        if key not in _KEYS:
            raise Error(
                f"{path}: [tool.ecmare] has no key {key!r}; its keys are {', '.join(_KEYS)}"
            )
        types, name = _KEYS[key]
        if type(value) not in types or (types == (list,) and {*map(type, value)} - {str}):
            raise Error(f"{path}: {key} in [tool.ecmare] must be {name}")
    one_of(f"{path}: allow", table.get("allow", "linear"), ALLOWED)
    return table
