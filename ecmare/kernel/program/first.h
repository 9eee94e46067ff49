/* The characters with which a program can begin, read off its instructions. */
#pragma once

#include "program.h"

/* Set `first` without Python's FIRST sets. That gives a coarser guard, but costs almost nothing. */
int program_guess_first(Program *program);
