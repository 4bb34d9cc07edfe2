/* Families of small sets: arrays in which each 64-bit word is one set. Every function may read,
 * and scribble on, a cache line past the end of its arrays. */
#ifndef COT_SETS_WORDS_H
#define COT_SETS_WORDS_H

#include "sets/bits.h"

static inline bool cot_word_has_several(uint64_t word) {
    return (word & (word - 1)) != 0;
}

/* Whether one of the sets contains `part`. */
static inline bool cot_words_any_contains(const uint64_t *sets, uint32_t count, uint64_t part) {
#if defined(COT_AVX512)
    __m512i wanted = _mm512_set1_epi64((long long)part);
    for (uint32_t i = 0; i < count; i += 8) {
        __m512i common = _mm512_and_si512(_mm512_loadu_si512(sets + i), wanted);
        uint32_t hits = _mm512_cmpeq_epi64_mask(common, wanted);
        if (hits)
            return i + cot_word_first(hits) < count;
    }
#elif defined(COT_AVX2)
    __m256i wanted = _mm256_set1_epi64x((long long)part);
    for (uint32_t i = 0; i < count; i += 8) {
        __m256i low = _mm256_loadu_si256((const void *)(sets + i)) & wanted;
        __m256i high = _mm256_loadu_si256((const void *)(sets + i + 4)) & wanted;
        int hits = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(low, wanted))) |
                   _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(high, wanted))) << 4;
        if (hits)
            return i + cot_word_first((uint64_t)hits) < count;
    }
#else
    for (uint32_t i = 0; i < count; i++)
        if ((sets[i] & part) == part)
            return true;
#endif
    return false;
}

/* Intersects each set with `mask`, and keeps in order those that are left with several members.
 * Returns their number. `out` may be `sets`. */
static inline uint32_t cot_words_intersect(uint64_t *out, const uint64_t *sets, uint32_t count,
                                           uint64_t mask) {
    uint32_t kept = 0, i = 0;
#if defined(COT_AVX512)
    for (; i + 8 <= count; i += 8) {
        __m512i common =
            _mm512_and_si512(_mm512_loadu_si512(sets + i), _mm512_set1_epi64((long long)mask));
        __mmask8 several =
            _mm512_test_epi64_mask(common, _mm512_sub_epi64(common, _mm512_set1_epi64(1)));
        _mm512_storeu_si512(out + kept, _mm512_maskz_compress_epi64(several, common));
        kept += cot_word_count(several);
    }
#endif
    for (; i < count; i++) {
        uint64_t common = sets[i] & mask;
        out[kept] = common;
        kept += cot_word_has_several(common);
    }
    return kept;
}

#endif
