#include "posix.h"

typedef struct {
    Py_ssize_t start, end; /* `start` is UNSET for a part that has no share. */
} Span;

typedef struct {
    const Part *parts;
    Span *spans; /* For each part. */
    Ends ends;
    Machine *lookarounds;
    bool needs_memo;
    Machine lister, tester;
} Splitter;

/* Which iteration of a repeat a job is in. `loop` is NULL outside any. */
typedef struct {
    const Instruction *loop;
    Py_ssize_t count, start;
} Iteration;

static bool lacks_memo(Machine *m) {
    return !m->memo;
}

/* Run a job. A memo would only slow a short one, so it starts once a job outlasts its fuel. */
static Result run(Splitter *s, Machine *m, Job job, Iteration iteration) {
    job.last_start = job.start;
    job.lookarounds = s->lookarounds;
    job.should_stop = lacks_memo;
    for (;; s->needs_memo = true) {
        if (s->needs_memo && !m->memo && machine_start_memo(m) < 0)
            return FAILED;
        if (iteration.loop) {
            m->registers[iteration.loop->value] = iteration.count;
            m->registers[iteration.loop->value + 1] = iteration.start;
        }
        Result result = vm_run(m, &job);
        if (result != GAVE_UP)
            return result;
    }
}

/* Tell whether the instructions from `entry` to the end of `part` match all of `span`. */
static Result reaches(Splitter *s, int32_t entry, const Part *part, Span span,
                      Iteration iteration) {
    Job job = {.start = span.start,
               .end = span.end,
               .must_reach_end = true,
               .goal = GOAL_ANY,
               .entry = entry,
               .exit = s->tester.program->code + part->exit};
    return run(s, &s->tester, job, iteration);
}

static Result matches(Splitter *s, const Part *part, Span span) {
    return reaches(s, part->entry, part, span, (Iteration){0});
}

static bool remove_end(Ends *ends, Py_ssize_t pos) {
    uint64_t *word = &ends->words[(pos - ends->base) / 64],
             bit = (uint64_t)1 << (pos - ends->base) % 64;
    bool present = *word & bit;
    *word &= ~bit;
    return present;
}

/* `item` and the rest of `whole` match `span`. Set `*middle` to the item's furthest such end. */
static Result longest(Splitter *s, const Part *item, const Part *whole, Span span,
                      Iteration iteration, Py_ssize_t *middle) {
    Ends *ends = &s->ends;
    ends->lowest = span.end + 1;
    ends->highest = *middle = UNSET;
    Job job = {.start = span.start,
               .end = span.end,
               .goal = GOAL_ENDS,
               .entry = item->entry,
               .exit = s->lister.program->code + item->exit,
               .ends = ends};
    if (run(s, &s->lister, job, iteration) == FAILED)
        return FAILED;
    for (Py_ssize_t pos = ends->highest; pos >= ends->lowest; pos--) {
        if (!remove_end(ends, pos) || *middle != UNSET)
            continue;
        Result result = pos == ends->lowest
                            ? FOUND
                            : reaches(s, item->exit + 1, whole, (Span){pos, span.end}, iteration);
        if (result == FAILED)
            return FAILED;
        *middle = result == FOUND ? pos : UNSET;
    }
    return *middle == UNSET ? NOT_FOUND : FOUND;
}

static Result share_sequence(Splitter *s, int32_t index, Span span) {
    const Part *whole = &s->parts[index];
    for (int32_t i = index + 1; i < whole->next; i = s->parts[i].next) {
        const Part *item = &s->parts[i];
        Py_ssize_t middle;
        if (item->length > span.end - span.start || item->rest_length > span.end - span.start)
            return NOT_FOUND;
        if (item->length >= 0) {
            middle = span.start + (Py_ssize_t)item->length;
        } else if (item->rest_length >= 0) {
            middle = span.end - (Py_ssize_t)item->rest_length;
        } else {
            Result result = longest(s, item, whole, span, (Iteration){0}, &middle);
            if (result != FOUND)
                return result;
        }
        s->spans[i] = (Span){span.start, middle};
        span.start = middle;
    }
    return FOUND;
}

static Result share_alternation(Splitter *s, int32_t index, Span span) {
    for (int32_t i = index + 1, end = s->parts[index].next; i < end; i = s->parts[i].next) {
        const Part *branch = &s->parts[i];
        Result result = branch->length >= 0 && branch->length != span.end - span.start ? NOT_FOUND
                        : branch->next == end ? FOUND
                                              : matches(s, branch, span);
        if (result == FOUND)
            s->spans[i] = span;
        if (result != NOT_FOUND)
            return result;
    }
    return NOT_FOUND;
}

static Result share_repeat(Splitter *s, int32_t index, Span span) {
    const Part *whole = &s->parts[index], *body = whole + 1;
    const Instruction *code = s->lister.program->code, *loop = &code[whole->entry + 1];
    Span *last = &s->spans[index + 1];
    if (span.start == span.end) {
        Result result = loop->max > 0 ? matches(s, body, span) : NOT_FOUND;
        if (result == FOUND)
            *last = span;
        return result == FAILED ? FAILED : FOUND;
    }
    if (body->length > 0) {
        *last =
            (Span){span.end - (Py_ssize_t)Py_MIN(body->length, span.end - span.start), span.end};
        return FOUND;
    }
    Py_ssize_t count = first_count(&s->lister, loop);
    for (; span.start < span.end; span.start = last->end) {
        last->start = span.start;
        Result result =
            longest(s, body, whole, span, (Iteration){loop, count, span.start}, &last->end);
        if (result != FOUND)
            return result;
        count =
            next_count(&s->lister, loop, &code[body->exit + 1], count, last->start == last->end);
    }
    if (count < 0) /* Empty iterations make up the minimum. */
        *last = span;
    return FOUND;
}

/* A part comes before its own parts, so one pass hands every span down. */
static Result share_all(Splitter *s, int32_t part_count, Py_ssize_t *slots, Py_ssize_t slot_count) {
    for (Py_ssize_t i = 2; i < slot_count; i++)
        slots[i] = UNSET;
    for (int32_t i = 0; i < part_count; i++)
        s->spans[i] = i ? (Span){UNSET, UNSET} : (Span){slots[0], slots[1]};
    Result result = FOUND;
    for (int32_t i = 0; i < part_count && result == FOUND; i++) {
        const Part *part = &s->parts[i];
        Span span = s->spans[i];
        if (span.start == UNSET || part->kind == PART_OPAQUE)
            continue;
        if (part->kind == PART_CAPTURE && part->group > 0 && 2 * part->group < slot_count) {
            slots[2 * part->group] = span.start;
            slots[2 * part->group + 1] = span.end;
            s->spans[i + 1] = span;
            continue;
        }
        result = part->kind == PART_SEQUENCE      ? share_sequence(s, i, span)
                 : part->kind == PART_ALTERNATION ? share_alternation(s, i, span)
                 : part->kind == PART_REPEAT      ? share_repeat(s, i, span)
                                                  : NOT_FOUND;
        machine_drop_memo(&s->lister);
        machine_drop_memo(&s->tester);
    }
    return result;
}

static int start_machine(Machine *m, Scan *scan, Py_ssize_t slot_count) {
    machine_init(m, &scan->meter, slot_count);
    m->text = scan->machine.text;
    return machine_load(m, scan->searcher->parts);
}

static int prepare(Scan *scan) {
    Searcher *searcher = scan->searcher;
    if (!searcher->parts) {
        Program *program;
        if (scan_ask_for_program(scan, "parts", searcher->stage == TUNED, &program) < 0)
            return -1;
        if (!program)
            return malformed("no program");
        if (searcher->parts) /* Another thread was quicker. */
            Py_DECREF(program);
        else
            searcher->parts = program;
    }
    Machine *m = scan->lookarounds;
    if (m && m->program == searcher->parts)
        return 0;
    if (m)
        return machine_load(m, searcher->parts) < 0 ? -1 : machine_start_memo(m);
    if (!(m = PyMem_New(Machine, 1)))
        return meter_out_of_memory(&scan->meter, false);
    if (start_machine(m, scan, 2) == 0 && machine_start_memo(m) == 0) {
        scan->lookarounds = m;
        return 0;
    }
    machine_free(m);
    PyMem_Free(m);
    return -1;
}

/* With a backreference, no part can be settled alone. Python then gives a program that has no
 * parts, and tries its paths in POSIX's order. */
static Result by_order(Scan *scan, Py_ssize_t *slots) {
    Machine m;
    int status = start_machine(&m, scan, scan->machine.slot_count);
    Job job = {
        .start = slots[0], .last_start = slots[0], .end = m.text.length, .guess_end = slots[1]};
    Result result = status < 0 ? FAILED : vm_run(&m, &job);
    meter_resume(&scan->meter);
    if (result == FOUND)
        memcpy(slots + 2, m.registers + 2, (m.slot_count - 2) * sizeof *slots);
    machine_free(&m);
    return result;
}

Result posix_groups(Scan *scan, Py_ssize_t *slots, bool needs_memo) {
    if (prepare(scan) < 0)
        return FAILED;
    const Program *program = scan->searcher->parts;
    if (program->part_count == 0)
        return by_order(scan, slots);
    Splitter s;
    s.parts = program->parts;
    s.lookarounds = scan->lookarounds;
    s.needs_memo = needs_memo;
    s.spans = PyMem_New(Span, program->part_count);
    s.ends = (Ends){PyMem_Calloc((slots[1] - slots[0]) / 64 + 1, sizeof(uint64_t)), slots[0], 0, 0};
    int status = start_machine(&s.lister, scan, 2) | start_machine(&s.tester, scan, 2);
    if (!s.spans || !s.ends.words)
        status = meter_out_of_memory(&scan->meter, false);
    Result result =
        status < 0 ? FAILED
                   : share_all(&s, (int32_t)program->part_count, slots, scan->machine.slot_count);
    meter_resume(&scan->meter);
    machine_free(&s.lister);
    machine_free(&s.tester);
    PyMem_Free(s.spans);
    PyMem_Free(s.ends.words);
    return result;
}
