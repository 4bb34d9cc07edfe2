
#include <microhttpd.h>
#include <sys/socket.h>

#include "service/http/clients.h"
#include "service/http/request.h"

#define READ_AHEAD 131072
#define BLOCK_SIZE 65536

void reply_header(request *call, const char *name, const char *format, ...) {
    va_list values;
    va_start(values, format);
    json_object_set_new(call->answer.headers, name, json_vsprintf(format, values));
    va_end(values);
}

bool reply_empty(request *call, unsigned status) {
    call->answer.status = status;
    return true;
}

bool reply_static(request *call, const char *media_type, const char *bytes, size_t length) {
    reply_header(call, "Content-Type", "%s", media_type);
    call->answer.pending = bytes;
    call->answer.pending_length = length;
    return reply_empty(call, MHD_HTTP_OK);
}

static bool use_content(request *call, unsigned status, problem *error) {
    reply *answer = &call->answer;
    answer->pending = answer->content.data;
    answer->pending_length = answer->content.length;
    return answer->content.failed ? problem_no_memory(error) : reply_empty(call, status);
}

bool reply_text(request *call, const char *media_type, buffer *text, problem *error) {
    call->answer.content = *text;
    *text = (buffer){0};
    reply_header(call, "Content-Type", "%s", media_type);
    return use_content(call, MHD_HTTP_OK, error);
}

void add_json(buffer *out, const json_t *value) {
    if (!buffer_add_json(out, value, JSON_ENCODE_ANY))
        out->failed = true;
}

void add_json_unclosed(buffer *out, const json_t *object, const char *key) {
    add_json(out, object);
    if (!out->failed)
        out->length--;
    if (key)
        buffer_printf(out, ",\"%s\":", key);
}

bool reply_json(request *call, unsigned status, json_t *value, problem *error) {
    add_json(&call->answer.content, value);
    buffer_add_text(&call->answer.content, "\n");
    json_decref(value);
    reply_header(call, "Content-Type", "application/json");
    return use_content(call, status, error);
}

static void close_source(reply *answer) {
    if (answer->source.close)
        answer->source.close(answer->source.state);
    answer->source = (reply_source){0};
}

bool reply_stream(request *call, reply_source source) {
    call->answer.source = source;
    return reply_empty(call, MHD_HTTP_OK);
}

bool reply_document(request *call, reply_source source, problem *error) {
    reply *answer = &call->answer;
    answer->source = source;
    while (answer->source.next && answer->content.length < READ_AHEAD && !answer->content.failed) {
        size_t before = answer->content.length;
        if (!source.next(source.state, &answer->content, error))
            return false;
        if (answer->content.length == before)
            close_source(answer);
    }
    return use_content(call, MHD_HTTP_OK, error);
}

void reply_problem_json(request *call, json_t *description) {
    reply *answer = &call->answer;
    unsigned status = (unsigned)json_member_count(description, "status");
    close_source(answer);
    buffer_release(&answer->content);
    json_object_del(answer->headers, "Content-Disposition");
    json_object_del(answer->headers, "Content-Encoding");
    json_object_set(call->log, "code", json_object_get(description, "code"));
    if (status >= MHD_HTTP_INTERNAL_SERVER_ERROR)
        json_object_set(call->log, "message", json_object_get(description, "detail"));

    problem no_memory;
    if (reply_json(call, status, description, &no_memory)) {
        reply_header(call, "Content-Type", "application/problem+json");
    } else {
        answer->pending_length = 0;
        answer->status = MHD_HTTP_SERVICE_UNAVAILABLE;
    }
    if (answer->status == MHD_HTTP_UNAUTHORIZED)
        reply_header(call, "WWW-Authenticate", "Bearer");
    if (answer->status == MHD_HTTP_TOO_MANY_REQUESTS ||
        answer->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(call, "Retry-After", "2");
}

void reply_problem(request *call, const problem *error) {
    reply_problem_json(call, problem_to_json(error));
}

static void add_common_headers(request *call) {
    reply_header(call, "X-Request-Id", "%s", call->id);
    reply_header(call, "X-Content-Type-Options", "nosniff");
    if (!json_object_get(call->answer.headers, "Cache-Control"))
        reply_header(call, "Cache-Control", "no-store");
    if (call->service->stopping || !client_is_admitted(call->client))
        reply_header(call, "Connection", "close");
}

/* The time that the source takes is not the client's fault, so its clock stands meanwhile. */
static bool refill(request *call) {
    reply *answer = &call->answer;
    problem error;
    client_pause_clock(call->client);
    answer->content.length = 0;
    bool ok = answer->source.next(answer->source.state, &answer->content, &error) &&
              use_content(call, answer->status, &error);
    client_resume_clock(call->client);
    if (!ok) {
        json_object_set_new(call->log, "code", json_string(error.kind->code));
        json_object_set_new(call->log, "message", json_string(error.detail));
    }
    return ok;
}

static ssize_t pull(void *user, uint64_t position, char *out, size_t room) {
    (void)position;
    request *call = user;
    reply *answer = &call->answer;
    if (!answer->pending_length && !refill(call))
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t length = answer->pending_length < room ? answer->pending_length : room;
    if (!length)
        return MHD_CONTENT_READER_END_OF_STREAM;
    memcpy(out, answer->pending, length);
    answer->pending += length;
    answer->pending_length -= length;
    answer->sent += length;
    return (ssize_t)length;
}

bool reply_send(request *call) {
    reply *answer = &call->answer;
    struct MHD_Response *response;
    if (answer->source.next) {
        response =
            MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, pull, call, NULL);
    } else {
        response = MHD_create_response_from_buffer(answer->pending_length, (void *)answer->pending,
                                                   MHD_RESPMEM_PERSISTENT);
        answer->sent = answer->pending_length;
    }
    if (!response)
        return false;
    add_common_headers(call);
    const char *name;
    json_t *value;
    json_object_foreach(answer->headers, name, value) {
        MHD_add_response_header(response, name, json_string_value(value));
    }
    bool ok = MHD_queue_response(call->connection, answer->status, response) == MHD_YES;
    MHD_destroy_response(response);
    return ok;
}

void reply_interrupt(request *call) {
    reply *answer = &call->answer;
    add_common_headers(call);
    reply_header(call, "Connection", "close");
    reply_header(call, "Content-Length", "%zu", answer->pending_length);
    buffer out = {0};
    buffer_printf(&out, "HTTP/1.1 %u %s\r\n", answer->status,
                  MHD_get_reason_phrase_for(answer->status));
    const char *name;
    json_t *value;
    json_object_foreach(answer->headers, name, value) {
        buffer_printf(&out, "%s: %s\r\n", name, json_string_value(value));
    }
    buffer_add_text(&out, "\r\n");
    buffer_add(&out, answer->pending, answer->pending_length);
    /* A problem is far smaller than a socket's buffer, so one write takes it. */
    int socket = client_socket(call->client);
    if (!out.failed && send(socket, out.data, out.length, MSG_NOSIGNAL) > 0)
        answer->sent = answer->pending_length;
    shutdown(socket, SHUT_WR);
    buffer_release(&out);
}

void reply_release(reply *answer) {
    close_source(answer);
    buffer_release(&answer->content);
    json_decref(answer->headers);
}
