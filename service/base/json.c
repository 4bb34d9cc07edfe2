#include "service/base/json.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The length of the valid character that starts here, or 0. Jansson is the judge. */
static size_t character_length(const char *text) {
    unsigned char lead = (unsigned char)*text;
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    json_t *probe = strnlen(text, length) == length ? json_stringn(text, length) : NULL;
    bool valid = probe != NULL;
    json_decref(probe);
    return valid ? length : 0;
}

static bool is_control(const unsigned char *at) {
    return at[0] < 0x20 || at[0] == 0x7F || (at[0] == 0xC2 && at[1] < 0xA0);
}

static void replace_characters(char *text, bool controls_too) {
    while (*text) {
        size_t length = character_length(text);
        if (length == 0 || (controls_too && is_control((const unsigned char *)text))) {
            *text = '?';
            length = 1;
        }
        text += length;
    }
}

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    char *mended = string || !text ? NULL : strdup(text);
    if (mended) {
        replace_characters(mended, false);
        string = json_string(mended);
        free(mended);
    }
    return string;
}

void make_printable(char *text) {
    replace_characters(text, true);
}
