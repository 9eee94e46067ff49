"""The dialects of RE2, Rust and PCRE2, as tables for the parser of the Perl family."""
