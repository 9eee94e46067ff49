/* Working out a match's groups, when someone first asks for one. */
#pragma once

#include "scan.h"

/* Finish the groups in `slots`, which are a copy of the registers after some earlier find. */
int scan_groups(Scan *scan, GroupState state, Py_ssize_t *slots);
