/* Which members of a PatternSet have all their required literals in a text. A *clause* is literals
 * of which the text must hold one. A member's *trigger* is the clause by which it is looked up. */
#pragma once

#include "../support/common.h"

typedef struct {
    Lists *triggered; /* For each literal, the members it triggers; then those with no trigger. */
    Lists *others;    /* For each member, its other clauses. */
    Lists *clauses;   /* For each clause, its literals. */
} Members;

/* A literal or a member, and where in a text it was found. */
typedef struct {
    Py_ssize_t pos;
    int32_t number;
} Hit;

/* Load the three lists from a tuple, into zeroed memory that must be freed even if this fails. */
int members_load(Members *members, PyObject *description, Py_ssize_t literal_count);
void members_free(Members *members);

static inline bool has_bit(const uint8_t *bits, int32_t number) {
    return bits[number / 8] >> number % 8 & 1;
}

/* Return a dict, in order, from each member that lacks no clause to where it is first triggered.
 * `hits` has each literal's first hit, and `seen` a bit for each literal that has one. */
PyObject *members_choose(const Members *members, const Hit *hits, size_t hit_count,
                         const uint8_t *seen);
