"""`ecmare audit`."""

from __future__ import annotations

from collections import Counter

from ecmare.analysis.redos.wording import ALLOWED
from ecmare.cli.messages import CommandError
from ecmare.cli.options import BareParser
from ecmare.cli.output.progress import with_progress
from ecmare.cli.output.terminal import write_json

try:
    from ecmare.audit import baseline
    from ecmare.audit.run import audit
    from ecmare.audit.settings import SECONDS, settings_for
    from ecmare.cli.output.findings import as_json, show
    from ecmare.cli.output.sarif import as_sarif
except ModuleNotFoundError as error:
    advice = "install it with: pip install 'ecmare[audit]'"
    raise CommandError(f"audit needs the module {error.name}; {advice}") from None


def main(argv: list[str]) -> int:
    epilog = "Settings are also read from [tool.ecmare] in pyproject.toml."
    parser = BareParser("audit", "[PATH...]", epilog)
    parser.add_choice("--format", choices=("text", "json", "sarif"), default="text")
    parser.add_argument(
        "--json",
        dest="format",
        action="store_const",
        const="json",
        help="the same as --format json",
    )
    parser.add_argument(
        "--allow", choices=ALLOWED, help="the most growth that passes; default: linear"
    )
    parser.add_argument(
        "--exclude", action="append", metavar="GLOB", help="skip these, written as in .gitignore"
    )
    elsewhere = "report the patterns that these dialects refuse, or read otherwise"
    parser.add_argument(
        "--portable", type=lambda text: text.split(","), metavar="D,D...", help=elsewhere
    )
    parser.add_switch("--force-exclude", help="skip them even where they are named")
    parser.add_file("--baseline", help="leave out the findings that this file lists")
    parser.add_switch("--write-baseline", help="put today's findings into that file")
    parser.add_argument(
        "--strict", action="store_true", default=None, help="fail for an unknown verdict too"
    )
    parser.add_argument(
        "--timeout", type=float, metavar="SECONDS", help=f"for each pattern; default: {SECONDS}"
    )
    args = parser.read(argv)
    paths = args.operands or ["."]
    settings = settings_for(paths, vars(args))
    if args.write_baseline and not settings.baseline:
        parser.error("--write-baseline needs --baseline FILE")
    is_new = not settings.baseline or (args.write_baseline and not settings.baseline.exists())
    accepted = (
        baseline.read_baseline(settings.baseline) if settings.baseline and not is_new else Counter()
    )
    report = audit(paths, settings, with_progress)
    if settings.baseline:
        if args.write_baseline:
            accepted = baseline.updated(report, accepted, settings.baseline, paths)
        baseline.leave_out(report, accepted, settings.baseline)
    if args.format == "text":
        show(report)
    else:
        write_json(as_json(report) if args.format == "json" else as_sarif(report))
    return int(any(settings.strict or each.verdict.rule != "unknown" for each in report.findings))
