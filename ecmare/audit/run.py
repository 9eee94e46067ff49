"""A whole audit: read the files, and judge each distinct pattern once, in a pool of processes."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple

from ecmare.audit.files import files_under, is_left_out
from ecmare.audit.reading import read_files
from ecmare.audit.rules import Question, Verdict, judged, of_slip
from ecmare.audit.settings import Settings
from ecmare.audit.sites import Reading, Site, Unread
from ecmare.support.errors import Error

#: Neighbouring files import the same modules, so they are read together.
_BATCH = 32
#: With fewer batches or patterns than this, to start a pool would take longer than the work.
_FOR_A_POOL = {"Reading": 3, "Judging": 40}

#: Wraps results that are still to come, given how many there are and a title.
Progress = Callable[[Iterable[Any], int, str], Iterable[Any]]


class Finding(NamedTuple):
    site: Site
    verdict: Verdict


@dataclass
class Report:
    findings: list[Finding]
    unread: list[Unread]
    files: int
    patterns: int
    #: The findings that a comment or the baseline has left out.
    silenced: int
    in_baseline: int = 0


def audit(paths: Sequence[str], settings: Settings, progress: Progress) -> Report:
    reading = Reading()
    files = _files(paths, settings, reading)
    batches = [files[start : start + _BATCH] for start in range(0, len(files), _BATCH)]
    with _mapper(progress) as mapped:
        for part in mapped(partial(read_files, timeout=settings.timeout), batches, "Reading"):
            reading.merge(part)
        reading = _within(reading, files)
        asked = {
            site: Question(
                site.written, frozenset(uses), settings.allowed, settings.timeout, settings.portable
            )
            for site, uses in reading.uses.items()
        }
        # The longest go first, so that no core is left waiting for one at the end.
        questions = sorted(
            dict.fromkeys(asked.values()), key=lambda each: -len(each.written.pattern)
        )
        verdicts = dict(zip(questions, mapped(judged, questions, "Judging"), strict=True))
    findings = _findings({site: verdicts[question] for site, question in asked.items()}, reading)
    findings += [Finding(slip.site, of_slip(slip)) for slip in reading.slips]
    findings.sort(key=lambda each: (each.verdict.rank, each.site.place, str(each.site.written)))
    worst: dict[object, Finding] = {}  # One place may give many patterns.
    for each in findings:
        worst.setdefault((each.site.place, each.verdict.rule), each)
    kept = [each for each in worst.values() if not each.site.place.is_silenced]
    return Report(kept, sorted(reading.unread), len(files), len(asked), len(worst) - len(kept))


def _findings(verdicts: dict[Site, list[Verdict]], reading: Reading) -> list[Finding]:
    """Conditions are not worked out, so a pattern that is pieced together may have forms that never occur.

    One that is invalid or suspect only in some of its forms is therefore listed as unread.
    """
    doubtful = {"invalid", "suspect"}
    sound = {s.place for s, some in verdicts.items() if doubtful.isdisjoint(v.rule for v in some)}
    findings = []
    for site, some in verdicts.items():
        for verdict in some:
            if verdict.rule in doubtful and site.place in sound:
                reason = f"the pattern is computed, and may at times be {verdict.rule}"
                reading.unread.add(Unread(site.place.path, site.place.line, reason))
            else:
                findings.append(Finding(site, verdict))
    return findings


def _files(paths: Sequence[str], settings: Settings, reading: Reading) -> list[str]:
    found: dict[str, str] = {}
    for path in map(os.path.normpath, paths):
        if not os.path.lexists(path):
            raise Error(f"{path}: no such file or folder")
        if settings.force_exclude and is_left_out(path, settings.excluded):
            continue
        is_folder = os.path.isdir(path)
        for each in (
            files_under(path, settings.excluded, reading.unread.add) if is_folder else [path]
        ):
            found.setdefault(os.path.abspath(each), each)
    return list(found.values())


def _within(reading: Reading, files: Sequence[str]) -> Reading:
    """Keep what lies in these files, under the names given here. An import may reach one by another."""
    names, kept = {os.path.abspath(each): each for each in files}, Reading(slips=reading.slips)
    for site, uses in reading.uses.items():
        if path := names.get(os.path.abspath(site.place.path)):
            kept.add(site._replace(place=site.place._replace(path=path)), *uses)
    known = set(files)
    kept.unread = {
        each for each in reading.unread if each.path in known or os.path.isdir(each.path)
    }
    return kept


@contextmanager
def _mapper(progress: Progress) -> Iterator[Callable[[Any, Sequence[Any], str], Iterable[Any]]]:
    """Yield a `map` that shows its progress. The pool's processes start only if it is given work."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    quiet = signal.SIGINT, signal.SIG_DFL  # At Ctrl-C a worker ends at once, with no traceback.
    pool = ProcessPoolExecutor(min(cores, 16), get_context("spawn"), signal.signal, quiet)

    def mapped(function: Any, tasks: Sequence[Any], title: str) -> Iterable[Any]:
        is_shared = cores > 1 and len(tasks) >= _FOR_A_POOL[title]
        return progress((pool.map if is_shared else map)(function, tasks), len(tasks), title)

    try:
        yield mapped
    except BrokenProcessPool:
        raise Error("a worker process was killed, perhaps for want of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)
