"""All that the tracer assumes of `ecmare.spec`, which has no tracing code of its own.

The names and numbers are the standard's. tests/analysis/test_tracing.py checks them against the
source of the transcription.
"""

#: The parameters of a matcher: its MatchState, and its continuation.
MATCHER_PARAMETERS = ("x", "c")
#: The one parameter of a continuation. It hides the state of the matcher round it.
CONTINUATION_STATE = "y"
#: The matcher that RepeatMatcher repeats, which tells what part of the pattern is at work.
BODY = "m"

#: The section and the step that start an attempt at a match, by calling the pattern's matcher.
ATTEMPT = ("22.2.2.2", "2.f")
#: The first step inside an assertion's matcher, as in "2.a".
FIRST_STEP = "a"

# How the titles of some algorithms begin.
REPEAT = "RepeatMatcher"
ASSERTION = "Assertion"
LOOKAROUND = "Assertion :: (?"
#: The algorithms that consume text.
READERS = ("CharacterSetMatcher", "BackreferenceMatcher")
#: The algorithms that try something else after a failure.
CHOICE_POINTS = (REPEAT, "MatchTwoAlternatives")
