/* Patterns with & or ~, which have no program. Python builds their tables from derivatives, and
 * takes over where it declines to. ecmare/derivative/tables.py is the other side. */
#pragma once

#include "scan.h"

Result derived_find(Scan *scan, Py_ssize_t start, Anchoring anchoring, bool may_use_tables);
Result derived_groups(Scan *scan, Py_ssize_t *slots);
