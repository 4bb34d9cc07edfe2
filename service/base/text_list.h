/* The values of a setting that may be given several times. */
#ifndef SERVICE_BASE_TEXT_LIST_H
#define SERVICE_BASE_TEXT_LIST_H

#include <stddef.h>

#define TEXT_LIST_CAPACITY 32

typedef struct text_list {
    const char *items[TEXT_LIST_CAPACITY];
    size_t count;
    char storage[4096]; /* holds the items that came from the environment */
} text_list;

#endif
