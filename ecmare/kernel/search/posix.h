/* POSIX's groups, where more than one path leads to the match.
 *
 * These are the rules of ecmare/papers/rules.py, from the whole pattern down to its groups. Each
 * needs an item's longest end from which the rest can reach the end of the span. One machine lists
 * the item's ends, and another tests the rest from each. Both keep their memos through a whole
 * sequence or repeat, so each level of the pattern takes time linear in its span. */
#pragma once

#include "scan.h"

/* Share out the span in `slots` among the groups, by POSIX's rules. */
Result posix_groups(Scan *scan, Py_ssize_t *slots, bool needs_memo);
