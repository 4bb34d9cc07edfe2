/* Inlining that is not left to the compiler. */
#ifndef COT_BASE_INLINE_H
#define COT_BASE_INLINE_H

/* For a function that is specialised by its constant arguments, and for one that only prefetches:
 * GCC finds that the latter has no effect, and drops its calls unless they are inlined first. */
#define COT_INLINE static inline __attribute__((always_inline))

#endif
