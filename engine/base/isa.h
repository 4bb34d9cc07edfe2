/* Instruction sets, chosen at run time.
 *
 * The build compiles each file named *_kernel.c once for each instruction set. Such a file is
 * ordinary C over the set operations in sets/, and gives its few entry points a name of their own
 * in each build:
 *
 *     COT_DECLARE_KERNEL(void, cot_solve, (problem *p));     in a header
 *     void COT_KERNEL(cot_solve)(problem *p) { ... }         in solve_kernel.c
 *     COT_DISPATCH(context, cot_solve)(p);                   once for each subproblem */
#ifndef COT_BASE_ISA_H
#define COT_BASE_ISA_H

#include <stdbool.h>

typedef enum cot_isa {
    COT_ISA_PORTABLE,
    COT_ISA_AVX2,   /* with POPCNT, LZCNT, BMI1 and BMI2 */
    COT_ISA_AVX512, /* F, BW, DQ, VL, VBMI2 and VPOPCNTDQ */
    COT_ISA_COUNT
} cot_isa;

bool cot_isa_available(cot_isa isa);
const char *cot_isa_name(cot_isa isa);

/* The widest available set that COTERIE_INSTRUCTION_SET allows. */
cot_isa cot_isa_choose(void);

/* The build defines COT_AVX2 for both vector builds, and COT_AVX512 too for the wider. */
#if defined(COT_AVX512)
#define COT_KERNEL(name) name##_avx512
#elif defined(COT_AVX2)
#define COT_KERNEL(name) name##_avx2
#else
#define COT_KERNEL(name) name##_portable
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a type and a parameter list */
#define COT_DECLARE_KERNEL(type, name, parameters)                                                 \
    type name##_portable parameters;                                                               \
    type name##_avx2 parameters;                                                                   \
    type name##_avx512 parameters
/* NOLINTEND(bugprone-macro-parentheses) */

#if defined(__x86_64__)
#define COT_DISPATCH(context, name)                                                                \
    ((context)->isa == COT_ISA_AVX512 ? name##_avx512                                              \
     : (context)->isa == COT_ISA_AVX2 ? name##_avx2                                                \
                                      : name##_portable)
#else
#define COT_DISPATCH(context, name) ((void)(context), name##_portable)
#endif

#endif
