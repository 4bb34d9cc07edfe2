/* Whole reads and writes. They return false with errno set. */
#ifndef SERVICE_BASE_IO_H
#define SERVICE_BASE_IO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool write_all(int descriptor, const void *bytes, size_t length);
bool write_all_at(int descriptor, const void *bytes, size_t length, uint64_t offset);

/* A file that ends early sets errno to ENODATA. */
bool read_all_at(int descriptor, void *bytes, size_t length, uint64_t offset);

/* An open file in TMPDIR that has no name, or -1. */
int open_scratch_file(void);

#endif
