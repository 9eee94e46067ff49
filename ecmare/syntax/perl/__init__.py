"""The Perl family of syntaxes. One parser reads them all, from a table in `grammars.py`."""
