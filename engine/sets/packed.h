/* Packed sets: a bit set of which only the words that are not zero are kept.
 *
 * A set of scattered vertices takes a word for each, like a list; a set of vertices with close
 * numbers takes a word for every 32, like a row of a bit matrix. To intersect one set with many,
 * spread it into `marks`, a plain bit set, and run the others past it.
 *
 * Looking a word up in `marks` is scalar in every build, since a gather would make the same loads.
 * What is done with the words that match is vector code. */
#ifndef COT_SETS_PACKED_H
#define COT_SETS_PACKED_H

#include <stdint.h>
#include <string.h>

#include "sets/bits.h"

#define COT_PACKED_BITS 32U

/* Bit b stands for vertex index * COT_PACKED_BITS + b. */
typedef struct cot_packed_word {
    uint32_t index;
    uint32_t bits;
} cot_packed_word;

typedef struct cot_packed_set {
    const cot_packed_word *words;
    uint32_t length;
} cot_packed_set;

/* A small counter for each bit of a word. It overflows after COT_TALLY_LIMIT additions. */
typedef struct cot_tally {
    uint8_t counts[COT_PACKED_BITS];
} cot_tally;

#define COT_TALLY_LIMIT 255U

static inline uint32_t cot_packed_bit(uint32_t vertex) {
    return 1U << (vertex % COT_PACKED_BITS);
}

/* The first member of a word that is not empty. */
static inline uint32_t cot_packed_first(cot_packed_word word) {
    return word.index * COT_PACKED_BITS + (uint32_t)__builtin_ctz(word.bits);
}

/* How many of a word's members come before `vertex`, which falls in that word. */
static inline uint32_t cot_packed_before(uint32_t bits, uint32_t vertex) {
    return cot_word_count(bits & (cot_packed_bit(vertex) - 1));
}

/* Lists the members, word by word, and returns their number. */
static inline uint32_t cot_packed_members(cot_packed_set set, uint32_t *members) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < set.length; i++) {
        cot_packed_word word = set.words[i];
        do {
            members[count++] = cot_packed_first(word);
            word.bits &= word.bits - 1;
        } while (word.bits);
    }
    return count;
}

static inline void cot_packed_mark(cot_packed_set set, uint32_t *marks) {
    for (uint32_t i = 0; i < set.length; i++)
        marks[set.words[i].index] = set.words[i].bits;
}

static inline void cot_packed_unmark(cot_packed_set set, uint32_t *marks) {
    for (uint32_t i = 0; i < set.length; i++)
        marks[set.words[i].index] = 0;
}

/* The number of members that are marked. */
static inline uint32_t cot_packed_count_marked(cot_packed_set set, const uint32_t *marks) {
    uint32_t count = 0;
#pragma GCC unroll 2
    for (size_t i = 0; i < set.length; i++)
        count += cot_word_count(set.words[i].bits & marks[set.words[i].index]);
    return count;
}

/* The members that are marked, written to `room`, which holds as many words as the set. */
static inline cot_packed_set cot_packed_select(cot_packed_set set, const uint32_t *marks,
                                               cot_packed_word *room) {
    size_t length = 0;
    for (size_t i = 0; i < set.length; i++) {
        cot_packed_word word = set.words[i];
        word.bits &= marks[word.index];
        room[length] = word;
        length += word.bits != 0;
    }
    return (cot_packed_set){room, (uint32_t)length};
}

/* Adds one to the counter of each bit that is set. */
static inline void cot_tally_add(cot_tally *tally, uint32_t bits) {
#if defined(COT_AVX512)
    __m256i counts = _mm256_loadu_si256((const __m256i *)tally);
    _mm256_storeu_si256((__m256i *)tally, _mm256_sub_epi8(counts, _mm256_movm_epi8(bits)));
#elif defined(COT_AVX2)
    const __m256i byte_of_bit =
        _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
    const __m256i bit_in_byte = _mm256_set1_epi64x((long long)0x8040201008040201U);
    __m256i spread = _mm256_shuffle_epi8(_mm256_set1_epi32((int)bits), byte_of_bit);
    __m256i set = _mm256_cmpeq_epi8(_mm256_and_si256(spread, bit_in_byte), bit_in_byte);
    __m256i counts = _mm256_loadu_si256((const __m256i *)tally);
    _mm256_storeu_si256((__m256i *)tally, _mm256_sub_epi8(counts, set));
#else
    for (; bits; bits &= bits - 1)
        tally->counts[__builtin_ctz(bits)]++;
#endif
}

/* Counts each member in tallies[slots[its word's index]], and returns the number of members. */
static inline uint32_t cot_packed_tally(cot_packed_set set, const uint32_t *slots,
                                        cot_tally *tallies) {
    uint32_t count = 0;
    for (size_t i = 0; i < set.length; i++) {
        cot_packed_word word = set.words[i];
        count += cot_word_count(word.bits);
        cot_tally_add(&tallies[slots[word.index]], word.bits);
    }
    return count;
}

/* Adds the tally of the set's i-th member to totals[i], and clears the tallies, of which there is
 * one for each word. */
static inline void cot_packed_collect(cot_packed_set set, cot_tally *tallies, uint32_t *totals) {
    for (uint32_t i = 0; i < set.length; i++) {
        for (uint32_t bits = set.words[i].bits; bits; bits &= bits - 1)
            *totals++ += tallies[i].counts[__builtin_ctz(bits)];
        memset(&tallies[i], 0, sizeof tallies[i]);
    }
}

#endif
