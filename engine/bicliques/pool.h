/* Where threads that have run out of work wait for another to part with some of its own. */
#ifndef COT_BICLIQUES_POOL_H
#define COT_BICLIQUES_POOL_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define COT_TASK_DEPTH 60

/* The branches from `first` to before `end` of the node that `path` leads to from the root. */
typedef struct cot_task {
    uint32_t depth, first, end;
    uint32_t path[COT_TASK_DEPTH];
} cot_task;

typedef struct cot_pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    cot_task task;
    bool has_task, closed;
    int busy, waiting;
    atomic_bool hungry; /* a thread waits, and there is no task for it */
} cot_pool;

void cot_pool_open(cot_pool *pool, const cot_task *whole);
void cot_pool_release(cot_pool *pool);

/* Waits for a task. `finished` is whether the caller comes from one. Returns false once there can
 * be no more. */
bool cot_pool_take(cot_pool *pool, bool finished, cot_task *task);

static inline bool cot_pool_is_hungry(const cot_pool *pool) {
    return atomic_load_explicit(&pool->hungry, memory_order_relaxed);
}

/* Returns false, and leaves the task to the caller, if another was quicker. */
bool cot_pool_give(cot_pool *pool, const cot_task *task);

/* Ends all waiting, with work undone. */
void cot_pool_close(cot_pool *pool);

#endif
