/* Working out a match's groups, when someone first asks for one. */
#pragma once

#include "scan.h"

/* Finish the groups in `slots`, which are a copy of the registers after some earlier find. */
int scan_groups(Scan *scan, GroupState state, Py_ssize_t *slots);

/* Tell whether `slots` are already right for one group, though `state` is not GROUPS_READY. */
bool group_is_ready(const Searcher *searcher, GroupState state, const Py_ssize_t *slots,
                    Py_ssize_t number);
