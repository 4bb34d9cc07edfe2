/* The tables behind families.h, worked out by the compiler. */
#include "sets/families.h"

/* Allowing element e doubles a family: each subset appears again 2^e positions higher. */
#define ALLOW(set, e) (((set) >> (e)&1) ? 1 + (UINT64_C(1) << (1 << (e))) : 1)
#define LOW(s) (ALLOW(s, 0) * ALLOW(s, 1) * ALLOW(s, 2) * ALLOW(s, 3) * ALLOW(s, 4) * ALLOW(s, 5))
#define WORD(set, word) (((set) >> 6 & (word)) == (word) ? LOW(set) : 0)
#define OF_1(set)                                                                                  \
    { WORD(set, 0), WORD(set, 1), WORD(set, 2), WORD(set, 3) }
#define OF_4(set) OF_1(set), OF_1((set) + 1), OF_1((set) + 2), OF_1((set) + 3)
#define OF_16(set) OF_4(set), OF_4((set) + 4), OF_4((set) + 8), OF_4((set) + 12)
#define OF_64(set) OF_16(set), OF_16((set) + 16), OF_16((set) + 32), OF_16((set) + 48)

const cot_family COT_SUBSETS_OF[256] = {OF_64(0), OF_64(64), OF_64(128), OF_64(192)};

#define WITHOUT(e, word) WORD(255 - (1 << (e)), word)
#define WITH(e)                                                                                    \
    { ~WITHOUT(e, 0), ~WITHOUT(e, 1), ~WITHOUT(e, 2), ~WITHOUT(e, 3) }

const cot_family COT_SUBSETS_WITH[COT_FAMILY_ELEMENTS] = {WITH(0), WITH(1), WITH(2), WITH(3),
                                                          WITH(4), WITH(5), WITH(6), WITH(7)};
