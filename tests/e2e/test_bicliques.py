"""`bicliques` through the real program."""
import itertools
import random

import pytest

import cli

WOMEN = cli.EXAMPLES / 'southern-women.csv'
BASKETS = 'bread milk\nbread butter milk\nbeer bread butter\nbread butter milk\nbeer milk\n'


def random_edges(seed, left, right, density):
    """Both sides use the same labels."""
    draw = random.Random(seed)
    return [(str(a), str(b)) for a in range(left) for b in range(right) if draw.random() < density]


def plain_bicliques(edges):
    """The right sides are the intersections of the left vertices' neighbourhoods."""
    neighbors = {a: frozenset(b for other, b in edges if other == a) for a, _ in edges}
    rights = set()
    for own in neighbors.values():
        rights |= {own} | {own & right for right in rights}
    return {(frozenset(a for a in neighbors if right <= neighbors[a]), right)
            for right in rights if right}


def sides(rows):
    found = [(frozenset(row['left']), frozenset(row['right'])) for row in rows]
    assert len(set(found)) == len(found)
    assert [row['edges'] for row in rows] == [len(left) * len(right) for left, right in found]
    return set(found)


def listed(path, *words):
    return sides(cli.run('bicliques', path, *words)['tables']['bicliques'])


EDGES = random_edges(1, 90, 12, 0.45)
EVERY = plain_bicliques(EDGES)
SIZES = sorted((len(left) * len(right) for left, right in EVERY), reverse=True)


@pytest.fixture
def graph(tmp_path):
    return cli.write_edges(tmp_path / 'edges.csv', EDGES)


def test_rows_keep_the_users_sides_whichever_way_round_the_columns_are(graph):
    assert listed(graph, '--bipartite') == EVERY
    swapped = listed(graph, '--bipartite', '--source', 2, '--target', 1)
    assert swapped == {(right, left) for left, right in EVERY}


def test_each_parameter_applies_to_its_own_side(graph):
    left, right = EDGES[0]
    for words, wanted in (
            (['--min-left', 9, '--min-right', 3], lambda a, b: len(a) >= 9 and len(b) >= 3),
            (['--containing-left', left], lambda a, b: left in a),
            (['--containing-right', right, '--containing-right', 7],
             lambda a, b: {right, '7'} <= b)):
        expected = {pair for pair in EVERY if wanted(*pair)}
        assert expected and listed(graph, '--bipartite', *words) == expected


def test_the_summary_describes_the_rows(graph):
    whole = cli.run('bicliques', graph, '--bipartite', '--tables', 'none')
    assert whole['summary'] == {
        'bicliques': len(EVERY), 'largest_edges': SIZES[0], 'complete': True}
    top = cli.run('bicliques', graph, '--bipartite', '--top', 6)
    assert [row['edges'] for row in top['tables']['bicliques']] == SIZES[:6]
    assert top['summary'] == {'bicliques': 6, 'largest_edges': SIZES[0], 'complete': True}
    cut = cli.run('bicliques', graph, '--bipartite', '--limit', 6)
    rows = cut['tables']['bicliques']
    assert len(rows) == 6 and sides(rows) <= EVERY
    assert cut['summary'] == {'bicliques': 6, 'largest_edges': max(row['edges'] for row in rows),
                              'complete': False, 'stopped_by': 'limit'}


def test_a_transactions_file_gives_its_closed_frequent_itemsets(tmp_path):
    path = tmp_path / 'baskets.txt'
    path.write_text(BASKETS)
    found = listed(path, '--format', 'transactions', '--min-left', 3)
    assert {' '.join(sorted(items)): len(rows) for rows, items in found} == {
        'bread': 4, 'milk': 4, 'bread butter': 3, 'bread milk': 3}


def test_columns_without_a_shared_label_need_no_option():
    done = cli.call('run', 'bicliques', WOMEN, '--top', 1, '--table', 'bicliques')
    assert (done.returncode, done.stderr) == (0, '')
    assert 'Evelyn Jefferson' in done.stdout.splitlines()[1].split(',')[1]
    assert cli.run('bicliques', WOMEN)['summary']['bicliques'] == 63


def test_a_graph_that_can_be_two_coloured_gets_a_warning(tmp_path):
    path = cli.write_edges(tmp_path / 'path.csv', ['ab', 'bc'])
    done = cli.call('run', 'bicliques', path, '--json')
    assert done.returncode == 0 and 'bipartite=true' in done.stderr
    assert listed(path) == {(frozenset('ac'), frozenset('b'))}


@pytest.mark.parametrize('edges, fault', [
    (['ab', 'bc', 'ca'], '"b" and "c"'), (['12', '77'], '"7" and "7"')])
def test_a_graph_without_sides_is_refused_with_an_edge_and_the_cure(tmp_path, edges, fault):
    message = cli.refusal('run', 'bicliques', cli.write_edges(tmp_path / 'bad.csv', edges))
    assert fault in message and 'bipartite=true' in message


def test_labels_that_are_unknown_or_on_the_other_side_are_named():
    for label, words in (('Nobody', '"Nobody"'), ('E1', 'containing_right')):
        assert words in cli.refusal('run', 'bicliques', WOMEN, '--containing-left', label)


def test_an_endless_search_keeps_its_count_at_the_time_limit(tmp_path):
    crown = cli.write_edges(tmp_path / 'crown.csv', itertools.permutations(range(60), 2))
    summary = cli.run('bicliques', crown, '--bipartite', '--tables', 'none',
                      '--time-limit', 0.3)['summary']
    assert (summary['complete'], summary['stopped_by']) == (False, 'time_limit')


def test_shards_end_as_one_answer(api):
    graph = api.graph(EDGES, bipartite=True)['id']

    def answer(**params):
        job = api.job('bicliques', graph=graph, params=params)
        return job['summary'], api.rows(job, 'bicliques') if job['tables'] else None

    summary, rows = answer(shards=5)
    assert sides(rows) == EVERY
    assert summary == answer(shards=3, tables=[])[0] == answer()[0]
    assert answer(shards=4, top=40) == answer(top=40)
    summary, rows = answer(shards=4, limit=25)
    assert len(rows) == 25 and sides(rows) <= EVERY
    assert summary == {'bicliques': 25, 'largest_edges': max(row['edges'] for row in rows),
                       'complete': False, 'stopped_by': 'limit'}
