"""`ecmare grep`."""

from __future__ import annotations

from ecmare.cli.files import LEGACY_ADVICE, name_of, standard_input
from ecmare.cli.grep.argv import split_argv
from ecmare.cli.grep.blocks import Source
from ecmare.cli.grep.output import JsonOutput, Output
from ecmare.cli.grep.paths import files_to_search
from ecmare.cli.grep.patterns import read_patterns
from ecmare.cli.grep.selection import search_file
from ecmare.cli.grep.settings import Settings
from ecmare.cli.grep.usage import HELP, OPTIONS
from ecmare.cli.messages import complain, version


def main(argv: list[str]) -> int:
    settings = Settings(*split_argv(argv, OPTIONS))
    if settings.help or settings.version:
        print(version() if settings.version else HELP)
        return 0
    return _Run(settings).exit_code()


class _Run:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.matcher = read_patterns(settings)
        self.output = (JsonOutput if settings.json else Output)(settings, self.matcher)
        self.failed = False

    def exit_code(self) -> int:
        settings, selected = self.settings, False
        is_hopeless = settings.max_count == 0 or not (settings.patterns or settings.invert)
        if not is_hopeless or settings.report == "without-match":
            for path, from_folder in files_to_search(settings, self.report_error):
                self.output.begin_file(self.name_of(path), from_folder)
                selected |= self.search(path)
                if selected and settings.report == "quiet":
                    return 0
        self.output.close()
        return 2 if self.failed else 0 if selected else 1

    def search(self, path: str) -> bool:
        try:
            target = standard_input().fileno() if path == "-" else path
            with open(target, "rb", 0, closefd=path != "-") as file:
                source = Source(file, self.settings, is_shared=path == "-")
                if self.settings.report == "lines" and source.is_standard_output():
                    raise OSError(0, "input file is also the output", path)
                self.output.align_for(source.size)
                count, hidden = search_file(source, self.matcher, self.output, self.settings)
        except IsADirectoryError as error:
            self.report_error(path, error)
            self.output.end_file(0)
            return False
        except OSError as error:
            if error.filename is None:  # Output failed, so every later file would fail too.
                raise
            self.report_error(path, error)
            return False
        self.output.end_file(count)
        if hidden and self.settings.binary_files == "binary":
            complain(f"{self.name_of(path)}: binary file matches")
        if source.misread and not source.is_binary and not self.settings.no_messages:
            problem = f"not valid {source.encoding.upper()}; {LEGACY_ADVICE}"
            complain(f"{self.name_of(path)}: warning: {problem}")
        return count > 0

    def name_of(self, path: str) -> str:
        label = self.settings.label
        return label if path == "-" and label is not None else name_of(path)

    def report_error(self, path: str, error: OSError) -> None:
        self.failed = True
        if not self.settings.no_messages:
            complain(f"{self.name_of(path)}: {error.strerror}")
