"""The semantics of ECMA-262's patterns (22.2.1, 22.2.2 and B.1.2), transcribed line by line.

Each function's docstring opens with its section, then its name or its production. Each statement
ends with the number of its step. docs/departures.md lists the steps that have no statement.

Matchers call their continuations once for each character, so they run on `ecmare.support.trampoline`:
`yield m(x, c)` is a call, and `TailCall(c, y)` is a call in return position.
"""
