/* The characters with which a program can begin, read off its instructions. */
#pragma once

#include "program.h"

/* Set `first` from the instructions alone. It is coarser than Python's, but costs almost
 * nothing. */
int program_guess_first(Program *program);
