"""Graphs for tests of the service."""
import itertools
import random

TRIANGLE = [['a', 'b'], ['b', 'c'], ['c', 'a']]


def random_edges(seed, vertices, density):
    rng = random.Random(seed)
    return [[f'v{a}', f'v{b}'] for a, b in itertools.combinations(range(vertices), 2)
            if rng.random() < density]


def edge_list(edges):
    return ''.join(f'{a} {b}\n' for a, b in edges).encode()


def count_triangles(edges):
    near = {}
    for a, b in edges:
        near.setdefault(a, set()).add(b)
        near.setdefault(b, set()).add(a)
    return sum(len(near[a] & near[b]) for a, b in edges) // 3


# A job that runs until it is stopped: a dense random graph has more cliques than can be counted.
ENDLESS = {'analysis': 'cliques', 'params': {'tables': 'none'}, 'edges': random_edges(1, 220, 0.9)}
