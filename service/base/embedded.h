/* Files that the build puts into the program: see cmake/embed.cmake. */
#ifndef SERVICE_BASE_EMBEDDED_H
#define SERVICE_BASE_EMBEDDED_H

#include <string.h>

/* A list of files ends at the first without a name. A NUL stands at `end`. */
typedef struct embedded_file {
    const char *name;
    const char *start, *end;
} embedded_file;

static inline const embedded_file *embedded_find(const embedded_file *files, const char *name) {
    for (; files->name; files++)
        if (strcmp(files->name, name) == 0)
            return files;
    return NULL;
}

#endif
