/* A *needle* is a literal that every match holds, read off the instructions. It is far coarser than
 * a prefilter, but costs almost nothing to find, so it serves a pattern that is not yet tuned. */
#pragma once

#include "program.h"

void program_find_needle(Program *program);

/* Tell whether a text is sure to lack the needle from `start` on. A long or wide one is not read.
 */
bool lacks_needle(const Program *program, Text text, Py_ssize_t start);
