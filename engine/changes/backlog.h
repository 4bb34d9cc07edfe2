/* Subproblems that busy threads give to idle ones, so that one heavy edge leaves no core idle.
 * Work is given only while a thread waits for it, so the backlog stays about as short as the team.
 */
#ifndef COT_CHANGES_BACKLOG_H
#define COT_CHANGES_BACKLOG_H

#include <pthread.h>

#include "changes/subproblem.h"

typedef struct cot_backlog {
    pthread_mutex_t lock;
    pthread_cond_t stirred;
    cot_subproblem *first;
    int busy;          /* threads that may still give work */
    atomic_int demand; /* threads that wait, less the subproblems that do */
} cot_backlog;

#define COT_BACKLOG_INIT                                                                           \
    { .lock = PTHREAD_MUTEX_INITIALIZER, .stirred = PTHREAD_COND_INITIALIZER }

/* A thread joins before it starts on any work. */
void cot_backlog_join(cot_backlog *backlog);

static inline bool cot_backlog_is_wanted(const cot_backlog *backlog) {
    return atomic_load_explicit(&backlog->demand, memory_order_relaxed) > 0;
}

/* Takes over a subproblem from cot_subproblem_narrow. */
void cot_backlog_give(cot_backlog *backlog, cot_subproblem *subproblem);

/* Waits for a subproblem, which the caller frees. NULL means that all the work is done, and that
 * the thread has left. */
cot_subproblem *cot_backlog_take(cot_backlog *backlog);

#endif
