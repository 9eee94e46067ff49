/* Opening and closing a scan. */
#pragma once

#include "scan.h"

/* Begin on a subject that has no view yet, and set `*start` to the position of `pos`, or of the
 * second half of the character there if `half`. The scan borrows the searcher and the string. It
 * must be closed even if this or `scan_reopen` fails. */
int scan_open(Scan *scan, Searcher *searcher, const Subject *given, bool half, Errand errand,
              Py_ssize_t *start);

/* Begin on the characters in which a match was found, to work out its groups. */
int scan_reopen(Scan *scan, Searcher *searcher, const Subject *subject);
void scan_close(Scan *scan);

/* Let go of the text's buffer. After this, the scan can only be closed. */
void scan_release(Scan *scan);
