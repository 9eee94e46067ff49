"""The definitions of the papers, as they are written: short, slow, and there to check the rest.

Nothing here shares an algorithm with `ecmare.derivative`. docs/departures.md lists where these
modules leave their papers.
"""
