/* Whether a pattern's DFA pays, decided as one would between renting and buying.
 *
 * The DFA gets a trial once the backtracker has cost `wait` steps more than a finished DFA would
 * have. It starts with some credit, earns what the backtracker was costing for each character, and
 * pays for its own steps. If that runs out, the next trial waits four times as long and gets only
 * twice the credit, so the share of the time that goes on lost trials dwindles. */
#pragma once

#include "../support/common.h"

typedef enum { DFA_WAITING, DFA_IN_USE, DFA_DROPPED } DfaStage;

typedef struct {
    DfaStage stage;
    int64_t wait;
    double credit;
    /* While waiting: the backtracker's steps, the characters that they covered, and how far they
     * exceed what the DFA would have needed. */
    int64_t cost, distance, excess;
    /* While in use: what it earns for a character, what it has left, and its steps so far. */
    double rate, balance;
    int64_t tenure;
} Account;

/* What a search costs the DFA, beyond the characters that it reads. */
enum { DFA_STEPS_PER_SEARCH = 24 };

/* A `wait` of 0 means that the DFA is always used, and -1 that it never is. */
void account_open(Account *account, int64_t wait);

/* Give the DFA a trial now, with `extra` credit. */
void account_begin_trial(Account *account, int64_t extra);
void account_lose_trial(Account *account);
void account_add_dfa(Account *account, int64_t steps, Py_ssize_t distance);

/* Record a search that cost the backtracker `cost` steps over `distance` characters. A DFA would
 * have needed a step for each character, plus `extra`, which may be negative. */
static inline void account_add_backtracker(Account *account, int64_t cost, Py_ssize_t distance,
                                           int64_t extra) {
    account->cost += cost;
    account->distance += distance + 1;
    account->excess += cost - distance - extra - DFA_STEPS_PER_SEARCH;
    if (RARELY(account->excess >= account->wait))
        account_begin_trial(account, 0);
    /* A long spell of cheap searches must not delay a trial when the texts turn costly. */
    else if (RARELY(account->excess < -account->wait))
        account->cost = account->distance = account->excess = 0;
}
