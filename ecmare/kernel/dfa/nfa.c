#include "nfa.h"

/* What following one instruction costs, in the backtracker's steps. */
enum { STEPS_PER_INSTRUCTION = 2, STEPS_PER_LOOKUP = 8 };
/* A repeat with this many optional iterations has no maximum that a text can reach. */
static const int64_t ENDLESS = (int64_t)1 << 48;

bool nfa_init(Nfa *nfa, const Program *program) {
    nfa->program = program;
    nfa->marks_capacity = program->length;
    return (nfa->marks = PyMem_RawCalloc(program->length, sizeof(Marks)));
}

void nfa_free(Nfa *nfa) {
    index_clear(&nfa->index);
    PyMem_RawFree(nfa->marks);
    PyMem_RawFree(nfa->counted);
    PyMem_RawFree(nfa->paths);
    PyMem_RawFree(nfa->threads);
}

size_t nfa_bytes(const Nfa *nfa) {
    return nfa->counted_count * (sizeof(Counted) + sizeof(Marks) + 2 * sizeof(IndexEntry));
}

void nfa_begin(Nfa *nfa, bool ordered) {
    if (++nfa->step == 0) {
        memset(nfa->marks, 0, (nfa->program->length + nfa->counted_count) * sizeof(Marks));
        nfa->step = 1;
    }
    nfa->ordered = ordered;
    nfa->thread_count = 0;
    nfa->accepts = false;
}

static inline Counted describe(const Nfa *nfa, int32_t thread) {
    Py_ssize_t length = nfa->program->length;
    return thread < length ? (Counted){{thread, -1, 0}, thread} : nfa->counted[thread - length];
}

/* As `with_room`, but on failure it sets `full` and returns the old array. */
static inline void *grown(Nfa *nfa, void *items, size_t *capacity, size_t count, size_t item_size) {
    void *room = count <= *capacity ? items : with_room(items, capacity, count, item_size);
    nfa->full |= !room;
    return room ? room : items;
}

static int32_t look_up(Nfa *nfa, Config config);

/* Return the thread that has a configuration. If memory runs short, return 0 and set `full`. */
static inline int32_t number_of(Nfa *nfa, Config config) {
    return config.outer < 0 && config.count == 0 ? config.pc : look_up(nfa, config);
}

static int32_t new_thread(Nfa *nfa, Config config, IndexEntry *entry, uint32_t hash) {
    size_t index = nfa->counted_count;
    int32_t thread = (int32_t)(nfa->program->length + index);
    nfa->counted = grown(nfa, nfa->counted, &nfa->counted_capacity, index + 1, sizeof(Counted));
    nfa->marks = grown(nfa, nfa->marks, &nfa->marks_capacity, thread + 1, sizeof(Marks));
    if ((nfa->full |= nfa_bytes(nfa) > TABLE_MEMORY))
        return 0;
    nfa->counted[nfa->counted_count++] = (Counted){config, thread};
    nfa->marks[thread] = (Marks){0};
    index_fill(&nfa->index, entry, hash, thread);
    config.count = Py_MIN(config.count, nfa->program->code[config.pc].min);
    config.outer = config.outer < 0 ? -1 : describe(nfa, config.outer).shape;
    int32_t shape = number_of(nfa, config);
    nfa->counted[index].shape = shape;
    return thread;
}

static int32_t look_up(Nfa *nfa, Config config) {
    if ((nfa->full |= !index_reserve(&nfa->index)))
        return 0;
    uint32_t hash = mixed(((uint64_t)config.pc << 32 | (uint32_t)config.outer) +
                          (uint64_t)config.count * 0x100000001B3u);
    for (IndexEntry *entry = NULL;;) {
        if (!(entry = index_probe(&nfa->index, hash, entry))->number)
            return new_thread(nfa, config, entry, hash);
        Config known = describe(nfa, entry->number).config;
        if (known.pc == config.pc && known.outer == config.outer && known.count == config.count)
            return entry->number;
    }
}

/* Of two threads with one shape, tell whether `a` has as many iterations left in every repeat. */
static bool covers(const Nfa *nfa, int32_t a, int32_t b) {
    while (a != b && a >= 0 && b >= 0) {
        Config first = describe(nfa, a).config, second = describe(nfa, b).config;
        if (first.count > second.count)
            return false;
        a = first.outer, b = second.outer;
    }
    return true;
}

/* Dropping covered threads is what keeps `.{0,100}` to a hundred states, and not 2 to that
 * power. */
void nfa_add(Nfa *nfa, int32_t thread) {
    nfa->threads =
        grown(nfa, nfa->threads, &nfa->thread_capacity, nfa->thread_count + 1, sizeof(int32_t));
    if (nfa->full || nfa->marks[thread].listed == nfa->step)
        return;
    Marks *shape = &nfa->marks[describe(nfa, thread).shape];
    size_t index = nfa->thread_count;
    if (shape->shaped == nfa->step) {
        int32_t rival = nfa->threads[shape->champion];
        if (covers(nfa, rival, thread))
            return;
        if (!nfa->ordered && covers(nfa, thread, rival)) {
            nfa->marks[rival].listed = 0;
            index = shape->champion;
        }
    }
    shape->shaped = nfa->marks[thread].listed = nfa->step;
    shape->champion = (uint32_t)index;
    nfa->threads[index] = thread;
    nfa->thread_count += index == nfa->thread_count;
}

static int64_t count_after(const Instruction *repeat, int64_t count) {
    return count >= repeat->min && repeat->max - repeat->min >= ENDLESS ? count : count + 1;
}

static inline void defer(Nfa *nfa, Path path) {
    nfa->paths = grown(nfa, nfa->paths, &nfa->path_capacity, nfa->path_count + 1, sizeof(Path));
    if (!nfa->full)
        nfa->paths[nfa->path_count++] = path;
}

/* Tell whether a path is the first in this step to reach the choice where it is. One with several
 * empty iterations open is marked under a configuration that no thread has: minus their number. */
static inline bool is_first(Nfa *nfa, int32_t thread, const Path *path) {
    if (RARELY(path->empty > 1))
        thread = look_up(nfa, (Config){path->config.pc, path->config.outer, -path->empty});
    uint32_t *visited = &nfa->marks[thread].visited[path->empty > 0];
    bool first = *visited != nfa->step;
    *visited = nfa->step;
    return first;
}

/* Go on with one path, and leave the other for later. Either may be NULL. */
static inline bool choose(Nfa *nfa, Path *path, const Path *first, const Path *second) {
    if (first && second)
        defer(nfa, *second);
    if (first || second)
        *path = first ? *first : *second;
    return first || second;
}

static Path at(Path path, int32_t pc) {
    return (Path){{pc, path.config.outer, 0}, path.empty};
}

/* A path with this `pc` is a lazy repeat that has taken the character. Its `count` is the thread to
 * list, once the paths of higher priority have been followed. */
enum { TAKEN = -1 };

/* `thread` is the number of the path's configuration. */
static inline bool follow_repeat(Nfa *nfa, Path *path, int32_t thread, Py_UCS4 next) {
    Config config = path->config;
    const Instruction *in = &nfa->program->code[config.pc];
    if (!is_first(nfa, thread, path))
        return false;
    if (config.count < in->max && charset_has(in->set, next)) {
        int32_t successor = nfa->marks[thread].successor;
        if (!successor) {
            successor =
                number_of(nfa, (Config){config.pc, config.outer, count_after(in, config.count)});
            nfa->marks[thread].successor = successor;
        }
        if (in->opcode == OP_LAZY)
            defer(nfa, (Path){{TAKEN, -1, successor}, 0});
        else
            nfa_add(nfa, successor);
    }
    *path = at(*path, config.pc + 1);
    return config.count >= in->min;
}

/* Once an iteration has consumed, so have the outer ones. So the empty ones are the innermost, and
 * their number tells which. If they may not end empty, the innermost is all that matters. */
static bool follow_loop(Nfa *nfa, Path *path, const Instruction *in) {
    int32_t head = in->opcode == OP_LOOP ? path->config.pc : in->loop;
    const Instruction *loop = &nfa->program->code[head];
    if (in->opcode == OP_LOOP_ENTER) {
        path->config =
            (Config){path->config.pc + 1, number_of(nfa, (Config){head, path->config.outer, 0}), 0};
        return true;
    }
    if (path->config.outer < 0)
        return false;
    Config around = describe(nfa, path->config.outer).config;
    bool optional = around.count >= loop->min;
    if (in->opcode == OP_LOOP_BODY) {
        if (optional)
            path->empty = in->flag ? path->empty + 1 : 1;
        path->config.pc++;
        return true;
    }
    if (in->opcode == OP_LOOP_NEXT && optional && path->empty) {
        *path = (Path){{loop->target, around.outer, 0}, path->empty - 1};
        return takes_empty(loop);
    }
    if (in->opcode == OP_LOOP_NEXT) {
        around.count = count_after(loop, around.count);
        path->config = (Config){head, number_of(nfa, around), 0};
        return true;
    }
    Path again = at(*path, head + 1), leave = {{loop->target, around.outer, 0}, path->empty};
    const Path *repeating = around.count < loop->max ? &again : NULL,
               *leaving = optional ? &leave : NULL;
    return is_first(nfa, number_of(nfa, path->config), path) &&
           (loop->flag ? choose(nfa, path, repeating, leaving)
                       : choose(nfa, path, leaving, repeating));
}

static bool has(const CharSet *set, Py_UCS4 c) {
    return c != EDGE && charset_has(set, c);
}

/* Move a path past one instruction, and tell whether it goes on. */
static bool follow(Nfa *nfa, Path *path, Py_UCS4 before, Py_UCS4 next) {
    Config *config = &path->config;
    if (config->pc == TAKEN) {
        nfa_add(nfa, (int32_t)config->count);
        return false;
    }
    const Instruction *in = &nfa->program->code[config->pc];
    switch ((Opcode)in->opcode) {
    case OP_CHAR:
    case OP_SET:
        if (in->opcode == OP_SET ? has(in->set, next) : next == (Py_UCS4)in->value)
            nfa_add(nfa, number_of(nfa, at(*path, config->pc + 1).config));
        return false;
    case OP_PEEK_AHEAD:
    case OP_PEEK_BEHIND:
        config->pc++;
        return has(in->set, in->opcode == OP_PEEK_AHEAD ? next : before) != in->flag;
    case OP_BOUNDARY:
        config->pc++;
        return (has(in->set, before) != has(in->set, next)) != in->flag;
    case OP_LAST_LINE_END:
        config->pc++;
        return next == EDGE || nfa->at_last_line_feed;
    case OP_SAVE:
    case OP_NOTE:
    case OP_CLEAR:
        config->pc++;
        return true;
    case OP_JUMP:
        config->pc = in->target;
        return true;
    case OP_SWITCH:
        return (config->pc = charmap_get(&nfa->program->maps[in->value], next)) >= 0;
    case OP_SPLIT: {
        Path paths[2] = {at(*path, config->pc + 1), at(*path, in->target)};
        return is_first(nfa, number_of(nfa, path->config), path) &&
               choose(nfa, path, passes(in->first_guard, next) ? &paths[in->flag] : NULL,
                      passes(in->second_guard, next) ? &paths[!in->flag] : NULL);
    }
    case OP_GREEDY:
    case OP_POSSESSIVE:
    case OP_LAZY:
        return follow_repeat(nfa, path, number_of(nfa, *config), next);
    case OP_LOOP_ENTER:
    case OP_LOOP:
    case OP_LOOP_BODY:
    case OP_LOOP_NEXT:
        return follow_loop(nfa, path, in);
    case OP_MATCH:
        nfa->accepts = true;
        return false;
    default: /* Python gives no DFA to a program with any of the others. */
        return false;
    }
}

int32_t nfa_wanted(const Nfa *nfa, int32_t thread) {
    const Instruction *in = &nfa->program->code[describe(nfa, thread).config.pc];
    return in->opcode == OP_CHAR ? in->value : -1;
}

static inline bool is_over(const Nfa *nfa) {
    return nfa->full || (nfa->ordered && nfa->accepts);
}

Result nfa_advance(Nfa *nfa, Pass *pass, int32_t thread, Py_UCS4 before, Py_UCS4 next) {
    Path path = {describe(nfa, thread).config, 0};
    nfa->path_count = 0;
    int64_t steps = STEPS_PER_INSTRUCTION;
    bool going = !is_over(nfa) && (!path.config.count || follow_repeat(nfa, &path, thread, next));
    while (!is_over(nfa) && (going || nfa->path_count)) {
        if (!going)
            path = nfa->paths[--nfa->path_count];
        steps += path.config.outer < 0 ? STEPS_PER_INSTRUCTION : STEPS_PER_LOOKUP;
        going = follow(nfa, &path, before, next);
        if (RARELY(steps > CHUNK)) {
            if (meter_spend(pass->meter, steps) < 0)
                return FAILED;
            if (pass_is_spent(pass))
                return GAVE_UP;
            steps = 0;
        }
    }
    return meter_spend(pass->meter, steps) < 0 ? FAILED : nfa->full ? GAVE_UP : FOUND;
}
