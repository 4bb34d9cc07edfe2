#include "queue/pool.h"

#include "base/threads.h"
#include "queue/queue.h"

void pool_init(pool *connections) {
    pthread_mutex_init(&connections->lock, NULL);
    pthread_cond_init(&connections->returned, NULL);
    connections->idle_count = connections->lent_count = 0;
}

void pool_release(pool *connections) {
    while (connections->idle_count > 0)
        redisFree(connections->idle[--connections->idle_count]);
    pthread_cond_destroy(&connections->returned);
    pthread_mutex_destroy(&connections->lock);
}

redisContext *pool_take(pool *connections, problem *error) {
    double deadline = monotonic_seconds() + REDIS_TIMEOUT_SECONDS;
    pthread_mutex_lock(&connections->lock);
    while (connections->lent_count == POOL_CAPACITY &&
           wait_until(&connections->returned, &connections->lock, deadline)) {
    }
    bool has_turn = connections->lent_count < POOL_CAPACITY;
    redisContext *connection = NULL;
    if (has_turn) {
        connections->lent_count++;
        if (connections->idle_count > 0)
            connection = connections->idle[--connections->idle_count];
    }
    pthread_mutex_unlock(&connections->lock);
    if (!has_turn) {
        problem_set(error, &PROBLEM_UNAVAILABLE,
                    "The queue's Redis server is too slow to answer. Try again shortly.");
        return NULL;
    }

    if (connection && connection_is_usable(connection))
        return connection;
    redisFree(connection);
    connection = connection_open(&connections->where, error);
    if (!connection)
        pool_give(connections, NULL);
    return connection;
}

void pool_give(pool *connections, redisContext *connection) {
    if (connection && connection->err) {
        redisFree(connection);
        connection = NULL;
    }
    pthread_mutex_lock(&connections->lock);
    if (connection)
        connections->idle[connections->idle_count++] = connection;
    connections->lent_count--;
    pthread_cond_signal(&connections->returned);
    pthread_mutex_unlock(&connections->lock);
}
