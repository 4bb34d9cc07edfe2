"""clique-changes, biclique-changes and --updates, through the command line."""
import pytest

import cli


@pytest.fixture
def path(tmp_path):
    return cli.write_edges(tmp_path / 'path.csv', ['ab', 'bc', 'cd'])


def run(analysis, graph, updates, *words):
    return cli.run(analysis, graph, '--updates', '-', *words, stdin=updates)


def cliques(result):
    return sorted((row['batch'], row['change'], ''.join(sorted(row['vertices'])))
                  for row in result['tables']['changes'])


def test_a_clique_that_is_maximal_only_halfway_is_not_reported(path):
    result = run('clique-changes', path, b'+ a c\n+ a d\n+ b d\n')
    assert cliques(result) == [(1, 'added', 'abcd'), (1, 'removed', 'ab'), (1, 'removed', 'bc'),
                               (1, 'removed', 'cd')]
    assert result['summary'] == {'added': 1, 'removed': 3, 'complete': True}


def test_batches_count_ignored_updates_and_the_summary_adds_them_up(path):
    result = run('clique-changes', path, b'+ a b\n+ a c\n- a c\n', '--batch', 2)
    assert result['tables']['batches'] == [{'batch': 1, 'updates': 2, 'added': 1, 'removed': 2},
                                           {'batch': 2, 'updates': 1, 'added': 2, 'removed': 1}]
    assert result['summary'] == {'added': 3, 'removed': 3, 'complete': True}


def test_min_size_within_and_limit_narrow_the_changes(path):
    updates = b'+ a c\n+ e a\n+ e b\n+ e c\n'
    assert cliques(run('clique-changes', path, updates, '--min-size', 3)) == [(1, 'added', 'abce')]
    within = ['--within', 'a', '--within', 'b', '--within', 'e']
    assert cliques(run('clique-changes', path, updates, *within)) == [
        (1, 'added', 'abe'), (1, 'removed', 'ab')]
    limited = run('clique-changes', path, updates, '--limit', 2)
    assert (len(cliques(limited)), limited['summary']['stopped_by']) == (2, 'limit')


@pytest.mark.parametrize('words', [[], ['--bipartite']])
def test_bicliques_keep_the_first_column_on_the_left(tmp_path, words):
    graph = cli.write_edges(tmp_path / 'likes.csv', ['ax', 'ay', 'bx'])
    result = run('biclique-changes', graph, b'+ b y\n+ c y\n', '--min-left', 2, *words)
    assert sorted((row['change'], ''.join(sorted(row['left'])), ''.join(sorted(row['right'])))
                  for row in result['tables']['changes']) == [
        ('added', 'ab', 'xy'), ('added', 'abc', 'y'), ('removed', 'ab', 'x')]
    assert result['warnings'] == []


def test_any_analysis_sees_the_updates(path):
    result = run('triangles', path, b'c e\nd e\n')
    assert (result['graph']['vertices'], result['graph']['edges']) == (5, 5)
    assert {row['vertex'] for row in result['tables']['vertices'] if row['triangles']} == set('cde')


@pytest.mark.parametrize('analysis, updates, words, said', [
    ('clique-changes', b'+ a c\n+ a\n', [], 'file of updates: line 2'),
    ('clique-changes', b'+ a c\n', ['--from', 3], 'from is 3'),
    ('clique-changes', b'+ a c\n', ['--within', 'zed'], '"zed"'),
    ('biclique-changes', b'+ d e\n+ a e\n', ['--batch', 1], 'between "a" and "e"'),
])
def test_mistakes_are_named(path, analysis, updates, words, said):
    assert said in cli.refusal('run', analysis, path, '--updates', '-', *words, stdin=updates)


def test_changes_need_a_second_version(path):
    assert '--updates' in cli.refusal('run', 'clique-changes', path)
