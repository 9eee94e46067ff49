#include "runs.h"
#include "../prefilter/vector.h"

enum { NEARBY = 64 };

SPECIALIZED Py_ssize_t first_outsider(const CharSet *set, const void *data, int width,
                                      Py_ssize_t pos, Py_ssize_t end) {
    /* Astral characters have no bitmap, but the next is often in the same interval as the last. */
    Py_UCS4 low = 0, size = 0;
    while (pos < end) {
#if HAS_VECTORS
        if (set->vectors)
            pos = vector_skip(set, data, width, pos, end);
#endif
        /* Vectors stop at a character that they cannot judge, and more such tend to follow. */
        for (Py_ssize_t stop = Py_MIN(end, pos + 32); pos < stop; pos++) {
            Py_UCS4 c = read_char(data, width, pos);
            if (c <= 0xFFFF) {
                if (!charset_has(set, c))
                    return pos;
            } else if (c - low >= size) {
                Py_ssize_t above = bounds_up_to(set->bounds, bound_count(set), c);
                if (above % 2 == 0)
                    return pos;
                low = set->bounds[above - 1];
                size = (above < bound_count(set) ? set->bounds[above] : UINT32_MAX) - low;
            }
        }
    }
    return pos;
}

Py_ssize_t run_end(Machine *m, const CharSet *set, Py_ssize_t pos, Py_ssize_t end) {
    if (pos < end && charset_has_all(set, m->text.width))
        return end;
    for (Text text = m->text;;) {
        Py_ssize_t from = pos, stop = Py_MIN(end, pos + CHUNK);
        pos = text.width == 1   ? first_outsider(set, text.data, 1, pos, stop)
              : text.width == 2 ? first_outsider(set, text.data, 2, pos, stop)
                                : first_outsider(set, text.data, 4, pos, stop);
        m->meter->steps += (pos - from) / 4;
        if (pos < stop || stop >= end)
            return pos;
        if (meter_poll(m->meter) < 0)
            return -1;
    }
}

Py_ssize_t run_end_remembered(Machine *m, const Instruction *in, Py_ssize_t pos, Py_ssize_t end) {
    Run *known = &m->memo->runs[(in - m->program->code) % KNOWN_RUNS];
    Run run = {in->set, pos, pos};
    if (known->set == in->set && pos <= known->end) {
        if ((run.end = run_end(m, in->set, pos, Py_MIN(end, known->start))) < 0)
            return -1;
        if (run.end >= known->start)
            run = (Run){in->set, Py_MIN(pos, known->start), known->end};
    }
    if ((run.end = run_end(m, in->set, run.end, end)) < 0)
        return -1;
    *known = run;
    return Py_MIN(run.end, end);
}

static Py_ssize_t read_back(Machine *m, const CharSet *set, Py_ssize_t pos, Py_ssize_t lowest) {
    Py_ssize_t from = pos;
    while (pos > lowest && charset_has(set, read_char(m->text.data, m->text.width, pos - 1)))
        if (RARELY((from - --pos) % CHUNK == 0) && meter_poll(m->meter) < 0)
            return -1;
    m->meter->steps += (from - pos) / 2;
    return pos;
}

Py_ssize_t run_start(Machine *m, const Instruction *in, Py_ssize_t pos, Py_ssize_t lowest) {
    Run none = {0}, *known = m->memo ? &m->memo->runs[(in - m->program->code) % KNOWN_RUNS] : &none;
    Run run = {in->set, pos, pos};
    if (known->set == in->set && pos >= known->start) {
        if ((run.start = read_back(m, in->set, pos, Py_MAX(lowest, known->end))) < 0)
            return -1;
        if (run.start <= known->end)
            run = (Run){in->set, known->start, Py_MAX(pos, known->end)};
    }
    if ((run.start = read_back(m, in->set, run.start, lowest)) < 0)
        return -1;
    *known = run;
    return Py_MAX(run.start, lowest);
}

/* A repeat's first stop or its last may be the one that consumes nothing, and an empty iteration
 * can fail where others do not. So the first is never recorded, and the last is never skipped. */
bool run_next_stop(Machine *m, Frame *frame) {
    Py_ssize_t pos = frame->value, last = frame[-1].value;
    int32_t state = frame[-1].index;
    if (pos == last)
        return false;
    if (state >= 0 && frame->kind == FRAME_STOP) {
        FailedStops *failed = &m->memo->stops[frame->index % KNOWN_RUNS];
        if (failed->state != state || pos < failed->low - 1 || pos > failed->high + 1)
            *failed = (FailedStops){state, pos, pos};
        failed->low = Py_MIN(failed->low, pos);
        failed->high = Py_MAX(failed->high, pos);
        pos = pos < last ? Py_MIN(failed->high, last - 1) : Py_MAX(failed->low, last + 1);
    }
    frame->kind = FRAME_STOP;
    frame->value = pos < last ? pos + 1 : pos - 1;
    return true;
}

SPECIALIZED bool nearby_run(Machine *m, const Instruction *in, Py_ssize_t from, int width) {
    const void *data = m->text.data;
    Py_ssize_t start = from, stop = Py_MIN(m->text.length, from + NEARBY);
    while (start < stop && !charset_has(in->set, read_char(data, width, start)))
        start++;
    Py_ssize_t end = start + 1;
    while (end < stop && charset_has(in->set, read_char(data, width, end)))
        end++;
    if (end >= stop || end - start > in->max)
        return false;
    m->registers[0] = start;
    m->registers[1] = m->furthest = end;
    m->meter->steps += end - from;
    return true;
}

bool run_match_nearby(Machine *m, Py_ssize_t start) {
    const Instruction *in = m->program->code;
    return m->text.width == 1   ? nearby_run(m, in, start, 1)
           : m->text.width == 2 ? nearby_run(m, in, start, 2)
                                : nearby_run(m, in, start, 4);
}
