/* Which members of a set have all the literals that they need. ecmare/sets/shortlist.py has the
 * terms. */
#pragma once

#include "../support/common.h"

typedef struct {
    Lists *triggered; /* For each literal, members. One more list has those with no trigger. */
    Lists *others;    /* For each member, clauses. */
    Lists *clauses;   /* For each clause, literals. */
} Members;

/* A literal or a member, and where in a text it was found. */
typedef struct {
    Py_ssize_t pos;
    int32_t number;
} Hit;

/* Load those three, from a tuple, into zeroed memory that must be freed even if this fails. */
int members_load(Members *members, PyObject *description, Py_ssize_t literal_count);
void members_free(Members *members);

static inline bool has_bit(const uint8_t *bits, int32_t number) {
    return bits[number / 8] >> number % 8 & 1;
}

/* Return a dict of the candidates, in order, given each literal's first hit and a bit for each. */
PyObject *members_choose(const Members *members, const Hit *hits, size_t hit_count,
                         const uint8_t *seen);
