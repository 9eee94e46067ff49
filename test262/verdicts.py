"""Running one test, and deciding honestly what its outcome counts as."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import ecmare
from test262.host import Host
from test262.referee import Referee, Settings, SweepLeftOut
from test262.suite import Case, SuiteError

STATUSES = ("passed", "failed", "skipped", "host_only", "host_failed", "left_out")
#: The one skip: a proposal about static properties such as `RegExp.$1`, not part of the standard.
SKIPPED_FEATURE = "legacy-regexp"
#: The detail of a test that passed, and asked ecmare only whether patterns are valid.
SYNTAX_ONLY = "syntax only"


@dataclass(frozen=True)
class Verdict:
    test: str
    status: str
    detail: str = ""
    #: Under POSIX, the kind of difference from JavaScript behind a failure.
    cause: str | None = None


def judge(suite: Path, name: str, host: Host, referee: Referee) -> Verdict:
    try:
        case = Case.load(suite, name)
        if SKIPPED_FEATURE in case.features:
            return Verdict(name, "skipped", SKIPPED_FEATURE)
        if "module" in case.flags:
            return Verdict(name, "failed", "the runner cannot load modules")
        status, detail = _Trial(case, host, referee).outcome()
    except SweepLeftOut:
        return Verdict(name, "left_out", "a sweep over all of Unicode; --sweeps runs it")
    except (SuiteError, ecmare.Error) as error:
        status, detail = "failed", str(error)
    return Verdict(name, status, detail, referee.cause if status == "failed" else None)


@dataclass(frozen=True)
class _Trial:
    case: Case
    host: Host
    referee: Referee

    def outcome(self) -> tuple[str, str]:
        excused = ""
        for mode in self.case.modes():
            problem = self._problem(mode, self.referee)
            if problem is None:
                continue
            if not self._is_the_hosts(mode, problem):
                return "failed", f"{mode} mode: {problem}"
            excused = f"{mode} mode: {problem}"
        if excused:
            return "host_failed", excused
        # A script that must not parse is ecmare's to pass only if a literal is what is wrong with it.
        must_not_parse = self.case.negative and self.case.negative[0] == "parse"
        if not (self.referee.rejections if must_not_parse else self.referee.questions):
            return "host_only", ""
        return "passed", "" if self.referee.calls else SYNTAX_ONLY

    def _is_the_hosts(self, mode: str, problem: str) -> bool:
        """Tell whether Node fails in just the same way when left to its own engine."""
        return not problem.startswith("Crash") and problem == self._problem(mode, None)

    def _problem(self, mode: str, referee: Referee | None) -> str | None:
        thrown = self.host.run(self.case.job(mode), referee, self.referee.settings.timeout)
        return self.case.problem(thrown)


#: Each worker process keeps one Node.js, which ends when the worker's end of its pipe closes.
_worker_host = Host()


def judge_in_worker(suite: Path, settings: Settings, name: str) -> Verdict:
    return judge(suite, name, _worker_host, Referee(settings))
