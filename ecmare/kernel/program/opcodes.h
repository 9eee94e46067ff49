/* The instruction set. Python reads the names and numbers from the built module.
 *
 * An instruction arrives as its opcode and one operand for each letter of its signature. The letter
 * says how the loader checks the operand, and which field of `Instruction` gets it.
 *
 *   c  value    a character             s  set           a set
 *   r  value    a pair of registers     G  guard         a set, or None
 *   j  value    a map to targets        S  first_guard   a set, or None
 *   t  target   an instruction          T  second_guard  a set, or None
 *   f  flag     0 or 1                  k  cases         a map of case, or None
 *   e  elastic  0 or 1                  l  loop          the LOOP that this belongs to
 *   n  min      a count                 L  loop          the innermost LOOP round it, or -1
 *   N  max      a count                 a, z             min and max, as a range of registers
 *
 * A guard holds the next characters, EDGE included, on which a path can succeed.
 */
#pragma once

#define FOR_EACH_OPCODE(X)                                                                         \
    X(MATCH, "")                                                                                   \
    X(CHAR, "c")                                                                                   \
    X(SET, "s")                                                                                    \
    X(SET_BEHIND, "s")     /* Consumes leftwards. */                                               \
    X(RUN_BEHIND, "snNfL") /* SET_BEHIND, boundedly repeated. The flag: greedy. */                 \
    X(PEEK_AHEAD, "sf")    /* The flag negates, here and in the next two. */                       \
    X(PEEK_BEHIND, "sf")                                                                           \
    X(BOUNDARY, "sf")                                                                              \
    X(LAST_LINE_END, "") /* At the end of the text, or before a line feed that ends it. */         \
    X(JUMP, "t")                                                                                   \
    X(SWITCH, "j")          /* Goes where the next character says; -1 fails. */                    \
    X(SPLIT, "tfSTL")       /* Next, then target; the flag swaps them. S, T guard each. */         \
    X(GREEDY, "snNGfL")     /* A repeat of a set. The flag: failure rules out its run. */          \
    X(POSSESSIVE, "snNGfL") /* A GREEDY that never gives back. */                                  \
    X(LAZY, "snNGL")        /* The guard: members on which the rest cannot start. */               \
    X(SAVE, "rf")           /* The flag picks the second register of the pair. */                  \
    X(NOTE, "rn")           /* Writes the number of the group that has just closed. */             \
    X(CLEAR, "az")                                                                                 \
    X(LOOP_ENTER, "l")                                                                             \
    /* Registers: the count, the iteration's start. The flag: greedy. See machine.h for `e`. */    \
    X(LOOP, "rnNftLe")                                                                             \
    /* Only for a body that can be empty. The flag: an empty iteration is taken, and ends it. */   \
    X(LOOP_BODY, "lf")                                                                             \
    /* The flag: the body can be empty. `n` is 1 if an empty iteration meets the minimum. */       \
    X(LOOP_NEXT, "lfn")                                                                            \
    X(LOOK, "tfrL") /* The flag negates. An atomic group saves its end in `r`, or that is 0. */    \
    X(PART_END, "") /* Does nothing, but a job can stop here. */                                   \
    X(LOOK_END, "")                                                                                \
    X(RESUME, "r")  /* Moves to the position that an atomic group's body saved. */                 \
    X(IF_SET, "rt") /* Goes to the target unless that group has taken part. */                     \
    /* The set holds group numbers. The flag: leftwards. `n` is 1 if an unset group fails. */      \
    X(BACKREFERENCE, "sfkn")                                                                       \
    /* For POSIX, these guess where a part ends before matching it. See compiler/ordered.py. */    \
    X(GUESS, "rn")   /* As far as the job's `guess_end`, and at most `n` characters on. */         \
    X(SHORTEN, "rn") /* By one character, but to no fewer than `n`. */                             \
    X(REACH, "r")    /* Fails unless the guess was right. */

#define AS_ENUMERATOR(name, signature) OP_##name,
typedef enum { FOR_EACH_OPCODE(AS_ENUMERATOR) OPCODE_COUNT } Opcode;
