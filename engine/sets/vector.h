/* The intrinsics for the instruction set that this file is being compiled for. */
#ifndef COT_SETS_VECTOR_H
#define COT_SETS_VECTOR_H

#if defined(COT_AVX512) && defined(COT_EMULATE_AVX512)
/* Lets the tests run the AVX-512 code on a processor that lacks it. */
#include "emulated_avx512.h"
#elif defined(COT_AVX2)
#include <immintrin.h>
#endif

#endif
