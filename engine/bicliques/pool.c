#include "bicliques/pool.h"

static void publish_hunger(cot_pool *pool) {
    atomic_store_explicit(&pool->hungry, pool->waiting > 0 && !pool->has_task,
                          memory_order_relaxed);
}

void cot_pool_open(cot_pool *pool, const cot_task *whole) {
    *pool = (cot_pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                       .changed = PTHREAD_COND_INITIALIZER,
                       .task = *whole,
                       .has_task = true};
}

void cot_pool_release(cot_pool *pool) {
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->changed);
}

bool cot_pool_take(cot_pool *pool, bool finished, cot_task *task) {
    pthread_mutex_lock(&pool->lock);
    pool->busy -= finished;
    pool->waiting++;
    while (!pool->has_task && pool->busy > 0 && !pool->closed) {
        publish_hunger(pool);
        pthread_cond_wait(&pool->changed, &pool->lock);
    }
    pool->waiting--;
    bool taken = pool->has_task && !pool->closed;
    if (taken) {
        *task = pool->task;
        pool->has_task = false;
        pool->busy++;
    } else {
        pthread_cond_broadcast(&pool->changed);
    }
    publish_hunger(pool);
    pthread_mutex_unlock(&pool->lock);
    return taken;
}

bool cot_pool_give(cot_pool *pool, const cot_task *task) {
    pthread_mutex_lock(&pool->lock);
    bool given = !pool->has_task;
    if (given) {
        pool->task = *task;
        pool->has_task = true;
        publish_hunger(pool);
        pthread_cond_signal(&pool->changed);
    }
    pthread_mutex_unlock(&pool->lock);
    return given;
}

void cot_pool_close(cot_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->closed = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}
