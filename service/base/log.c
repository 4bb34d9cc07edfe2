#include "service/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "service/base/buffer.h"
#include "service/base/io.h"
#include "service/base/json.h"

json_t *json_time(int64_t milliseconds) {
    time_t seconds = (time_t)(milliseconds / 1000);
    struct tm parts;
    char text[32];
    if (!gmtime_r(&seconds, &parts) || !strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", &parts))
        return json_null();
    return json_sprintf("%s.%03dZ", text, (int)(milliseconds % 1000));
}

void log_event(log_level level, const char *event, json_t *fields) {
    static const char *const LEVELS[] = {"info", "warning", "error"};
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    json_t *entry =
        json_pack("{so ss ss}", "time", json_time(now.tv_sec * 1000 + now.tv_nsec / 1000000),
                  "level", LEVELS[level], "event", event);
    json_object_update_missing(entry, fields);

    buffer line = {0};
    if (buffer_add_json(&line, entry, JSON_ENSURE_ASCII)) {
        buffer_add_text(&line, "\n");
        if (!line.failed)
            write_all(STDERR_FILENO, line.data, line.length);
    }
    buffer_release(&line);
    json_decref(entry);
    json_decref(fields);
}

void log_message(log_level level, const char *event, const char *format, ...) {
    char message[1200];
    va_list values;
    va_start(values, format);
    vsnprintf(message, sizeof message, format, values);
    va_end(values);
    log_event(level, event, json_pack("{so}", "message", json_text(message)));
}

void log_problem(log_level level, const char *event, const problem *error) {
    log_event(level, event,
              json_pack("{ss so}", "code", error->kind->code, "message", json_text(error->detail)));
}
