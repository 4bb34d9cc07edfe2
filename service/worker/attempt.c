#include "service/worker/attempt.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "service/base/json.h"
#include "service/queue/leases.h"
#include "service/worker/child.h"
#include "service/worker/process.h"
#include "service/worker/resources.h"

#define READ_SIZE 16384
#define PATIENCE_SECONDS 5

static bool has_input(const attempt *child, int milliseconds) {
    struct pollfd input = {.fd = child->channel, .events = POLLIN};
    return poll(&input, 1, milliseconds) != 0;
}

/* The child parses what strangers send, so it does not get Redis's password. */
static char **child_environment(void) {
    size_t count = 0;
    while (environ[count])
        count++;
    char **variables = calloc(count + 1, sizeof *variables);
    if (!variables)
        return NULL;
    size_t kept = 0;
    for (size_t index = 0; index < count; index++)
        if (strncmp(environ[index], "COTERIE_REDIS=", strlen("COTERIE_REDIS=")) != 0)
            variables[kept++] = environ[index];
    return variables;
}

bool attempt_prepare(attempt *child, problem *error) {
    if (child->process && !has_input(child, 0))
        return true;
    attempt_release(child);
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return problem_errno(error, "Cannot start a process");
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    setsockopt(ends[0], SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);

    char **environment = child_environment();
    process_plan plan = {THIS_PROGRAM, (const char *[]){"coterie", "child", NULL}, environment,
                         ends[1], SIGKILL};
    pid_t process = environment || problem_no_memory(error) ? process_start(&plan, error) : -1;
    free(environment);
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    *child = (attempt){.process = process, .channel = ends[0]};
    return true;
}

/* A task that has crashed gets a new process, so that no other job can be the cause again. */
bool attempt_suits(const attempt *child, const json_t *task) {
    if (child->is_used && json_object_get(task, "crashes"))
        return false;
    return !*child->job || (task && strcmp(child->job, json_member_text(task, "record")) == 0);
}

void attempt_begin(attempt *child, const json_t *task) {
    if (!write_json_line(child->channel, task))
        kill(child->process, SIGKILL);
    child->memory_kills = resources_find().memory_kills;
}

static void take_lines(attempt *child) {
    buffer *text = &child->received;
    char *start = text->data;
    for (char *end; !child->outcome &&
                    (end = memchr(start, '\n', (size_t)(text->data + text->length - start)));) {
        json_t *message = json_loadb(start, (size_t)(end - start), 0, NULL);
        json_t **place = json_object_get(message, "outcome") ? &child->outcome : &child->progress;
        json_decref(*place);
        *place = message;
        start = end + 1;
    }
    text->length -= (size_t)(start - text->data);
    memmove(text->data, start, text->length);
}

static int stop(attempt *child) {
    kill(child->process, SIGKILL);
    int status = process_reap(child->process);
    close(child->channel);
    child->process = 0;
    return status;
}

static json_t *explain_end(attempt *child, const worker_settings *settings) {
    int status = stop(child);
    resources now = resources_find();
    problem cause;
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL &&
        now.memory_kills > child->memory_kills) {
        advise_on_memory(settings->memory_limit ? settings->memory_limit : now.memory, &cause);
        return outcome_failed(&cause);
    }
    char end[64];
    problem_set(&cause, &PROBLEM_CRASHED,
                "The process that did this work %s, on the last of %lld attempt(s). The worker's "
                "log may say more.",
                process_describe_end(status, end), (long long)settings->max_attempts);
    return outcome_crashed(&cause);
}

void attempt_read(attempt *child, const worker_settings *settings) {
    char *room = buffer_room(&child->received, READ_SIZE);
    ssize_t length = room ? read(child->channel, room, READ_SIZE) : -1;
    if (length <= 0) {
        child->outcome = explain_end(child, settings);
        return;
    }
    child->received.length += (size_t)length;
    take_lines(child);
}

static void forget_reports(attempt *child) {
    json_decref(child->outcome);
    json_decref(child->progress);
    child->outcome = child->progress = NULL;
}

bool attempt_go_on(attempt *child) {
    if (!json_object_get(child->outcome, "goes_on"))
        return false;
    forget_reports(child);
    take_lines(child);
    return true;
}

bool attempt_reuse(attempt *child, const json_t *task) {
    if (!child->process || child->was_stopped || child->received.length ||
        !json_object_get(child->outcome, "stays"))
        return false;
    bool keeps_graph = strcmp(json_member_text(task, "kind"), "shard") == 0;
    snprintf(child->job, ID_SIZE, "%s", keeps_graph ? json_member_text(task, "record") : "");
    child->is_used = true;
    forget_reports(child);
    return true;
}

bool attempt_is_frozen(const attempt *child) {
    siginfo_t change = {0};
    return waitid(P_PID, (id_t)child->process, &change, WSTOPPED | WNOHANG | WNOWAIT) == 0 &&
           change.si_pid != 0;
}

void attempt_ask_to_stop(attempt *child) {
    child->was_stopped = true;
    if (child->process)
        kill(child->process, STOP_SIGNAL);
}

void attempt_kill(attempt *child) {
    if (child->process)
        stop(child);
}

void attempt_release(attempt *child) {
    /* Its end of the channel closes only as it exits, after any leak checker has had its say. */
    if (child->process && (child->outcome || child->is_used) &&
        shutdown(child->channel, SHUT_WR) == 0)
        has_input(child, PATIENCE_SECONDS * 1000);
    attempt_kill(child);
    buffer_release(&child->received);
    forget_reports(child);
    *child = (attempt){0};
}
