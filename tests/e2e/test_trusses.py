"""cores, trusses and k-truss, through the real program."""
from itertools import combinations

import pytest

import cli

# Cliques of four and five, joined by a bridge, and a triangle that hangs on the smaller.
FOUR, FIVE = list(combinations('abcd', 2)), list(combinations('vwxyz', 2))
EDGES = [*FOUR, ('d', 'e'), ('d', 'f'), ('e', 'f'), ('a', 'v'), *FIVE]


@pytest.fixture
def graph(tmp_path):
    return cli.write_edges(tmp_path / 'graph.csv', EDGES)


def edge_values(rows, column):
    return sorted(((row['source'], row['target']), row[column]) for row in rows)


def test_cores(graph):
    out = cli.run('cores', graph)
    assert out['summary'] == {'max_core': 4, 'distribution': {'2': 2, '3': 4, '4': 5}}
    assert {row['vertex']: row['core'] for row in out['tables']['vertices']} == dict(
        zip('abcdefvwxyz', [3] * 4 + [2] * 2 + [4] * 5))


def test_a_clique_of_k_has_trussness_k_and_a_bridge_2(graph):
    out = cli.run('trusses', graph)
    assert out['summary'] == {'max_truss': 5, 'distribution': {'2': 1, '3': 3, '4': 6, '5': 10}}
    assert edge_values(out['tables']['edges'], 'trussness') == sorted(
        zip(EDGES, [4] * 6 + [3] * 3 + [2] + [5] * 10))


def test_the_3_truss_drops_the_bridge(graph):
    out = cli.run('k-truss', graph)
    assert out['summary'] == {'k': 3, 'trusses': 2, 'vertices': 11, 'edges': 19}
    assert out['tables'] == {'trusses': [
        {'truss': 1, 'size': 6, 'edges': 9, 'vertices': list('abcdef')},
        {'truss': 2, 'size': 5, 'edges': 10, 'vertices': list('vwxyz')}]}


def test_edges_carry_the_number_of_their_truss(graph):
    rows = cli.run('k-truss', graph, '--k', 4, '--tables', 'edges')['tables']['edges']
    assert edge_values(rows, 'truss') == sorted(zip(FOUR + FIVE, [2] * 6 + [1] * 10))


def test_a_k_that_is_too_high_finds_nothing(graph):
    out = cli.run('k-truss', graph, '--k', 6)
    assert out['summary'] == {'k': 6, 'trusses': 0, 'vertices': 0, 'edges': 0}
    assert out['tables'] == {'trusses': []}


def test_k_below_3_is_refused(graph):
    message = cli.refusal('run', 'k-truss', graph, '--k', 2, status=2)
    assert 'k must be' in message.replace('`', '') and '3' in message


@pytest.mark.parametrize('analysis', ['cores', 'trusses', 'k-truss'])
def test_the_summary_does_not_depend_on_the_tables(analysis):
    path = cli.EXAMPLES / 'les-miserables.csv'
    bare = cli.run(analysis, path, '--tables', 'none')
    assert (bare['summary'], bare['tables']) == (cli.run(analysis, path)['summary'], {})


def test_a_bipartite_graph_has_cores_but_no_trusses():
    words = cli.EXAMPLES / 'southern-women.csv', '--bipartite'
    cores = cli.run('cores', *words)
    assert cores['summary']['max_core'] == 4
    assert list(cores['tables']['vertices'][0]) == ['vertex', 'side', 'core']
    assert cli.run('trusses', *words)['summary'] == {'max_truss': 2, 'distribution': {'2': 89}}
    assert cli.run('k-truss', *words)['summary']['trusses'] == 0
