/* UTF-8, as labels and messages must be. */
#ifndef COT_BASE_TEXT_H
#define COT_BASE_TEXT_H

#include <stddef.h>

/* The length of the longest prefix that is whole, valid UTF-8. */
size_t cot_utf8_prefix(const char *text, size_t length);

/* Replaces each byte that is not valid UTF-8, and each control character, with '?'. */
void cot_text_make_printable(char *text);

#endif
