/* A checked, immutable program. The backtracker runs it, and a DFA's states are built from it. */
#pragma once

#include "../prefilter/filter.h"
#include "opcodes.h"

/* opcodes.h says which fields each opcode uses. They overlap to fit in 32 bytes, since instructions
 * are most of a pattern's memory. */
typedef struct {
    uint8_t opcode;
    bool flag;
    union {
        bool elastic;
        uint16_t guard; /* An index into the program's `guards`, or 0 for none. */
    };
    int32_t loop;
    union {
        const CharSet *set;
        struct {
            int32_t value, target;
        };
    };
    union {
        int64_t min;
        const CharSet *first_guard;
    };
    union {
        int64_t max;
        const CharSet *second_guard;
        const Cases *cases;
    };
} Instruction;

/* Which path gives the match. As in ecmare/compiler/emit.py. */
typedef enum {
    CHOOSE_FIRST,         /* The first path wins, as in any backtracker. Below, the longest does. */
    CHOOSE_FIRST_LONGEST, /* The first path to that match has the right groups. */
    CHOOSE_ONLY_LONGEST,  /* A path to it has the right groups if there is no other. */
    CHOOSE_LONGEST_SPAN,  /* No path is known to have the right groups. */
} Choice;

/* Which calls need no transcoding, if they start at a whole character. As in
 * ecmare/compiler/in_place.py. */
typedef enum { IN_PLACE_NEVER, IN_PLACE_IF_ANCHORED, IN_PLACE_ALWAYS } InPlace;

/* A piece of a POSIX pattern, which ecmare/compiler/parts.py describes. Parts are in preorder. */
typedef enum { PART_OPAQUE, PART_CAPTURE, PART_SEQUENCE, PART_ALTERNATION, PART_REPEAT } PartKind;
typedef struct {
    int32_t kind, group, entry, exit;
    int32_t next;                /* The first part that is not inside this one. */
    int64_t length, rest_length; /* Its length, and that of the items after it; -1 if varying. */
} Part;

/* A group on which the rest of a path depends, up to the instruction `last`. The memo tells states
 * apart by its span, or only by whether it is set. */
typedef struct {
    int32_t slot, last;
    bool by_span;
} Dependency;

/* `length` CHARs from `pc` on, sought by the one at `pivot`. See needle.h. */
typedef struct {
    int32_t pc;
    uint8_t length, pivot;
} Needle;

typedef struct {
    PyObject_HEAD
    Instruction *code;
    const CharSet **guards; /* Those of its repeats, from index 1 on. */
    CharMap *maps;
    Part *parts;
    Dependency *dependencies;
    int32_t length, guard_count, map_count, part_count, dependency_count, register_count;
    int spare_iterations; /* A loop's minimum is capped at the text's length plus this. */
    Choice choice;
    int64_t widest_elastic; /* The most optional iterations of an elastic LOOP, or 0. */
    const CharSet *first;   /* A guard for the whole program, or NULL. */
    Latin1Bits openers; /* The characters with which a match may begin: `first`'s, or a guess. */
    Needle needle;
    bool looks_behind;
    bool refers; /* Whether some dependency is `by_span`, so that the memo's states are many. */
    InPlace in_place;
    bool is_widened;
    bool is_run;             /* Whether it is a lone POSSESSIVE like \s+, with no prefilter. */
    Filter *filter;          /* NULL if it has none. */
    Filter *in_place_filter; /* One for the text as it stands, where that has to be transcoded. */
} Program;

/* Tell whether a match may begin where the next character is `c`. */
SPECIALIZED bool may_begin(const Program *program, Py_UCS4 c) {
    return RARELY(c > 0xFF) ? passes(program->first, c) : bits_have(&program->openers, c);
}

/* Tell whether an optional iteration of a LOOP may be empty. If so, it is the last. */
static inline bool takes_empty(const Instruction *loop) {
    return loop[1].opcode == OP_LOOP_BODY && loop[1].flag;
}

extern PyType_Spec program_spec;

/* Tell whether an instruction has a `set`. */
bool has_set(const Instruction *in);

/* Call `charset_widen` for each of its sets. */
int program_widen(Program *program);

/* Return a dict of the opcodes' numbers by name. */
PyObject *opcode_numbers(void);
