#include "changes/backlog.h"

void cot_backlog_join(cot_backlog *backlog) {
    pthread_mutex_lock(&backlog->lock);
    backlog->busy++;
    pthread_mutex_unlock(&backlog->lock);
}

void cot_backlog_give(cot_backlog *backlog, cot_subproblem *subproblem) {
    pthread_mutex_lock(&backlog->lock);
    subproblem->next = backlog->first;
    backlog->first = subproblem;
    backlog->demand--;
    pthread_cond_signal(&backlog->stirred);
    pthread_mutex_unlock(&backlog->lock);
}

cot_subproblem *cot_backlog_take(cot_backlog *backlog) {
    pthread_mutex_lock(&backlog->lock);
    backlog->busy--;
    backlog->demand++;
    while (!backlog->first && backlog->busy > 0)
        pthread_cond_wait(&backlog->stirred, &backlog->lock);
    cot_subproblem *taken = backlog->first;
    if (taken) {
        backlog->first = taken->next;
        backlog->busy++;
    } else {
        backlog->demand--;
        pthread_cond_broadcast(&backlog->stirred);
    }
    pthread_mutex_unlock(&backlog->lock);
    return taken;
}
