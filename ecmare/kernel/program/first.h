/* The characters with which a program can begin, read off its instructions. */
#pragma once

#include "program.h"

/* Set `openers`. Without `first` they are coarser than Python's FIRST sets, but cost almost
 * nothing.
 */
int program_find_openers(Program *program);
