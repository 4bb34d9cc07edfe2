/* Estimates of work. Everything is done in integers: see estimate.h. */
#include "cliques/estimate.h"

/* Fewer candidates than this never have more than a piece of work. */
#define SAMPLED_FROM 28
#define SAMPLES 4

/* In units; exact at powers of two and linear between them. */
static uint64_t logarithm(uint64_t value) {
    unsigned whole = 63 - (unsigned)__builtin_clzll(value);
    return (uint64_t)whole * COT_ESTIMATE_UNIT + (value * COT_ESTIMATE_UNIT >> whole) -
           COT_ESTIMATE_UNIT;
}

uint32_t cot_estimate_term(uint32_t strangers) {
    uint64_t group = (uint64_t)strangers + 1;
    uint64_t bits = logarithm(group);
    return (uint32_t)(COT_MAX(bits, bits * bits / (5 * COT_ESTIMATE_UNIT)) / group);
}

/* How many of the candidates before the one at `index` it is joined to. */
static uint32_t count_joined(const cot_ranked_graph *graph, const cot_vertex *candidates,
                             uint32_t index) {
    const cot_vertex *own = cot_candidates(graph, candidates[index]);
    uint32_t own_count = cot_candidate_count(graph, candidates[index]);
    uint32_t joined = 0;
    for (uint32_t i = 0, j = 0; i < index && j < own_count;) {
        cot_vertex a = candidates[i];
        cot_vertex b = own[j];
        joined += a == b;
        i += a <= b;
        j += b <= a;
    }
    return joined;
}

static uint8_t estimate_root(const cot_ranked_graph *graph, cot_vertex root, bool wary) {
    uint64_t count = cot_candidate_count(graph, root);
    if (count < SAMPLED_FROM)
        return 0;
    uint64_t terms = 0;
    for (unsigned sample = 1; sample <= SAMPLES; sample++) {
        uint32_t index = (uint32_t)(count * sample / SAMPLES - 1);
        uint64_t strangers = index - count_joined(graph, cot_candidates(graph, root), index);
        strangers += wary && !strangers;
        terms += cot_estimate_term((uint32_t)((strangers * (count - 1) + index - 1) / index));
    }
    return (uint8_t)COT_MIN(terms * count / SAMPLES / COT_ESTIMATE_UNIT, UINT8_MAX);
}

cot_status cot_estimate_roots(cot_context *context, const cot_ranked_graph *graph, bool wary,
                              uint8_t *bits) {
#pragma omp parallel for schedule(dynamic, 256)                                                    \
    num_threads(cot_threads(context, graph->candidate_offsets[graph->vertex_count]))
    for (cot_vertex root = 0; root < graph->vertex_count; root++)
        if (!cot_failure(context) && (root % 256 || !cot_check(context)))
            bits[root] = estimate_root(graph, root, wary);
    return cot_failure(context);
}
