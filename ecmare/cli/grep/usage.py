"""grep's help text, and its table of options."""

from __future__ import annotations

HELP = """\
usage: ecmare grep [options] (PATTERN | -e PATTERN... | -f FILE...) [PATH...]

Search files, as GNU grep does. Patterns are JavaScript's unless -E, -G, -P or -F says otherwise.
With one of those, under LC_ALL=C a byte is a character.
The exit code is 0 if a line is selected, 1 if none is, and 2 after an error.

Patterns:
  -E, --extended-regexp      POSIX's extended syntax and its semantics, with \\w \\s \\b \\< \\>
  -G, --basic-regexp         the same, with the basic syntax: GNU grep's default
  -P, --perl-regexp          what PCRE shares with JavaScript or Python, and \\K
  -F, --fixed-strings        patterns are plain strings
  -e, --regexp PATTERN       add a pattern
  -f, --file FILE            add each line of FILE that is not blank
  -i, --ignore-case          --no-ignore-case
  -w, --word-regexp          match only whole words
  -x, --line-regexp          match only whole lines
  -v, --invert-match         select the lines that do not match
  --flags FLAGS, --literal   JavaScript's letters; or patterns written like /a+/i
  --semantics, --syntax, --engine, --timeout   as in ecmare.compile

Output:
  -o, --only-matching        -c, --count            -q, --quiet, --silent
  -n, --line-number          -b, --byte-offset      -s, --no-messages
  -H, --with-filename        -h, --no-filename      -m, --max-count N
  -l, --files-with-matches   -L, --files-without-match
  -A, --after-context N      -B, --before-context N     -C, --context N, or -N
  --group-separator TEXT     --no-group-separator
  -T, --initial-tab          line up what follows the names and numbers
  -Z, --null                 put a NUL after each file's name
  --label NAME               what to call standard input
  --line-buffered            as always: lines are written as soon as they are read
  --color[=auto|always|never]   in the colours of GREP_COLORS
  --json                     -V, --version

Files:
  -r, --recursive            -R, --dereference-recursive, which follows links too
  -d, --directories read|skip|recurse               -D, --devices read|skip
  --include GLOB, --exclude GLOB, --exclude-from FILE, --exclude-dir GLOB
  --binary-files binary|text|without-match          -a, --text is text; -I is without-match
  -z, --null-data            lines end in NUL, in the files and in the output
  -U, --binary               keep byte-order marks and carriage returns, and read no UTF-16;
                             without it, -b counts the bytes of the clean UTF-8 text
  --encoding NAME            for files in a legacy code page, such as cp1252"""

#: Each option as `split_argv` takes it, after its letter if it has one. `-I` and `-y` have no long name.
_OPTIONS = """
    E:extended-regexp G:basic-regexp P:perl-regexp F:fixed-strings e:regexp= f:file= i:ignore-case
    y:-y no-ignore-case fixed-regexp w:word-regexp x:line-regexp v:invert-match
    flags= literal semantics= syntax= engine= timeout=
    o:only-matching c:count q:quiet silent n:line-number b:byte-offset s:no-messages H:with-filename
    h:no-filename m:max-count= l:files-with-matches L:files-without-match A:after-context=
    B:before-context= C:context= group-separator= no-group-separator T:initial-tab Z:null label=
    line-buffered color? colour? json V:version help r:recursive R:dereference-recursive
    d:directories= D:devices= include= exclude= exclude-from= exclude-dir= binary-files= a:text I:-I
    z:null-data U:binary encoding=
"""
OPTIONS = {name: letter for letter, _, name in (each.rpartition(":") for each in _OPTIONS.split())}
