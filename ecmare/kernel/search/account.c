#include "account.h"

/* The most that a DFA can save up, so that a change for the worse is soon noticed. */
static const double MOST_SAVINGS = 1 << 24;
/* Once the DFA has run for this many times `wait` steps, the backtracker is measured again. */
enum { TENURE = 256 };

void account_open(Account *account, int64_t wait) {
    *account = (Account){.stage = wait < 0 ? DFA_DROPPED : DFA_WAITING, .wait = wait};
    account->credit = wait ? (double)wait : Py_HUGE_VAL;
    if (wait == 0)
        account_begin_trial(account, 0);
}

void account_begin_trial(Account *account, int64_t extra) {
    if (account->stage == DFA_WAITING) {
        account->stage = DFA_IN_USE;
        account->rate = (double)account->cost / (double)(account->distance + 1);
        account->cost = account->distance = account->excess = account->tenure = 0;
    }
    account->balance = Py_MAX(account->balance, account->credit) + (double)extra;
}

void account_lose_trial(Account *account) {
    if (account->stage != DFA_IN_USE || account->wait == 0)
        return;
    account->stage = account->wait > INT64_MAX / (8 * TENURE) ? DFA_DROPPED : DFA_WAITING;
    account->wait *= 4;
    account->credit *= 2;
}

void account_add_dfa(Account *account, int64_t steps, Py_ssize_t distance) {
    account->balance += account->rate * (double)(distance + 1) - (double)steps;
    account->balance = Py_MIN(account->balance, account->credit + MOST_SAVINGS);
    account->tenure += steps;
    if (account->balance < 0)
        account_lose_trial(account);
    else if (account->stage == DFA_IN_USE && account->wait &&
             account->tenure / TENURE > account->wait)
        account->stage = DFA_WAITING;
}
