"""`coterie run` and `coterie info`: their outputs, their messages and their exit statuses."""
import contextlib
import csv
import gzip
import io
import json
import os
import pty
import subprocess

import networkx
import pytest

import cli
from samples import ENDLESS

MISERABLES = cli.EXAMPLES / 'les-miserables.csv'
AWKWARD = ['=1+1', '-5', '-x', '@home', 'a "b", c', 'tab\there', 'two\nlines', ' padded ', '#tag',
           'a|b\\c', '<b>&', 'Zoë 李', 'a_rather_long_plain_label', 'red\x1b[31m']


@pytest.fixture
def clique(tmp_path):
    pairs = [(a, b) for i, a in enumerate(AWKWARD) for b in AWKWARD[:i]]
    return cli.write_edges(tmp_path / 'clique.csv', pairs)


def table(text, delimiter=','):
    return list(csv.DictReader(io.StringIO(text, newline=''), delimiter=delimiter))


def test_the_report_shows_the_graph_the_summary_and_the_first_rows():
    report = cli.output('run', 'triangle-centrality', MISERABLES)
    assert '77 vertices, 254 edges' in report and 'triangles  467' in report
    assert 'the first 10 of 77 rows' in report and '1  Gavroche      0.690221         82' in report


def test_a_label_with_a_comma_is_one_item_of_a_list_in_the_report(tmp_path):
    path = cli.write_edges(tmp_path / 'pair.csv', [('Tomatoes, tinned', 'Basil')])
    assert '"Tomatoes, tinned", Basil' in cli.output('run', 'densest', path)


def test_json_has_every_part():
    out = cli.run('triangles', MISERABLES, '--tables', 'edges,vertices')
    assert out['params'].items() >= {'limit': None, 'tables': ['vertices', 'edges']}.items()
    # A run keeps only the columns that it names, so it does not describe them.
    assert out['graph'] == {name: value for name, value in cli.info(MISERABLES).items()
                            if name not in ('edge_columns', 'vertex_columns')}
    assert out['graph']['read']['columns'] == ['source', 'target', 'weight']
    assert {name: len(rows) for name, rows in out['tables'].items()} == {'vertices': 77,
                                                                         'edges': 254}
    assert set(out['timings']) == {'read_seconds', 'compute_seconds'}


def test_standard_input_may_be_compressed():
    assert cli.info('-', stdin=gzip.compress(b'1 2\n2 3\n'))['edges'] == 2


@pytest.mark.parametrize('name, delimiter', [('csv', ','), ('tsv', '\t')])
def test_labels_stay_text_in_delimited_tables(clique, name, delimiter):
    def labels(*words):
        text = cli.output('run', 'cores', clique, '--output-format', name, *words)
        return {row['vertex'] for row in table(text, delimiter)}
    assert labels('--escape', 'false') == set(AWKWARD)
    assert labels() == {"'=1+1", '-5', "'-x", "'@home", *AWKWARD[4:]}


def test_a_list_is_one_cell_with_bars_between_its_labels(tmp_path):
    path = cli.write_edges(tmp_path / 'pair.csv', [('=a|b\\', 'c,d')])
    assert table(cli.output('run', 'cliques', path, '--table', 'cliques')) in (
        [{'size': '2', 'vertices': "'=a\\|b\\\\|c,d"}],
        [{'size': '2', 'vertices': 'c,d|=a\\|b\\\\'}])


def test_labels_stay_text_in_json_graphml_and_the_report(clique):
    lines = cli.output('run', 'cliques', clique, '--output-format', 'ndjson').splitlines()
    assert [sorted(json.loads(line)['vertices']) for line in lines] == [sorted(AWKWARD)]
    graph = networkx.parse_graphml(
        cli.output('run', 'trusses', clique, '--output-format', 'graphml'))
    assert set(graph) == {label.replace('\x1b', '\u241b') for label in AWKWARD}
    assert [k for *_, k in graph.edges(data='trussness')] == [14] * 91
    pair = cli.write_edges(clique, [(AWKWARD[-1], 'x\u009by')])
    report = cli.output('run', 'cores', pair)
    assert 'red?[31m' in report and not {'\x1b', '\u009b'} & set(report)


def test_a_bipartite_graph_shows_sides():
    words = ('run', 'cores', '-', '--bipartite', '--table', 'vertices')
    assert cli.output(*words, stdin=b'7 7\n') == 'vertex,side,core\n7,left,1\n7,right,1\n'


def test_a_table_streams_before_the_search_ends(tmp_path):
    path = cli.write_edges(tmp_path / 'dense.csv', ENDLESS['edges'])
    with subprocess.Popen([cli.PROGRAM, 'run', 'cliques', path, '--table', 'cliques'],
                          stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b'size,vertices\n'
        process.kill()


def test_a_table_alone_says_when_it_is_incomplete():
    done = cli.call('run', 'cliques', MISERABLES, '--table', 'cliques', '--max-result', 100)
    assert done.returncode == 0 and 'stopped by max_result' in done.stderr
    assert 0 < len(table(done.stdout)) < 10


def test_only_a_terminal_gets_a_progress_bar(tmp_path):
    words = ['run', 'cliques', cli.write_edges(tmp_path / 'dense.csv', ENDLESS['edges']),
             '--tables', 'none', '--time-limit', '0.6']
    assert cli.call(*words).stderr == ''
    ours, theirs = pty.openpty()
    subprocess.run([cli.PROGRAM, *words], stdout=subprocess.DEVNULL, stderr=theirs, check=True,
                   env={**os.environ, 'TERM': 'xterm'})
    os.close(theirs)
    shown = b''
    with open(ours, 'rb', buffering=0) as terminal, contextlib.suppress(OSError):
        while piece := terminal.read(4096):
            shown += piece
    assert b'\r[' in shown and b'%' in shown and shown.endswith(b'\r\x1b[K')


@pytest.mark.parametrize('words, said', [
    (['run', 'triangle', MISERABLES], 'triangle-centrality'),
    (['run', 'triangles', MISERABLES, '--colour', 'red'], '"colour" is not a parameter'),
    (['run', 'k-truss', MISERABLES, '--k', 2], 'k must be a whole number from 3'),
    (['run', 'cliques', MISERABLES, '--top', 1, '--top', 2], 'given once'),
    (['run', 'cliques', MISERABLES, '--order', 'random'], 'one of degeneracy, degree, triangles'),
    (['run', 'cores', MISERABLES, '--table', 'edges'], 'its tables are: vertices'),
    (['run', 'cores', MISERABLES, '--output-format', 'graphml'], 'csv, tsv, ndjson'),
    (['run', 'cores', MISERABLES, '--table', 'vertices', '--json'], '--tables'),
    (['run', 'cores', MISERABLES, '--threads', 0], '--threads must be a whole number from 1'),
    (['run', 'cores', MISERABLES, '--threads'], 'needs a value'),
    (['run', 'cores'], 'no file'),
    (['info', MISERABLES, MISERABLES], 'a second file'),
    (['info', MISERABLES, '--header=perhaps'], 'true or false'),
    (['rank'], 'no command'),
])
def test_bad_usage_is_status_2_with_the_cure(words, said):
    assert said in cli.refusal(*words, status=2)


def test_bad_input_and_a_full_disk_are_status_1():
    assert 'line 3' in cli.refusal('run', 'triangles', '-', stdin=b'1 2\n2 3\n3\n3 1\n')
    assert 'No such file' in cli.refusal('info', cli.EXAMPLES / 'absent.txt')
    for words in (['--json'], ['--table', 'vertices'], []):
        with open('/dev/full', 'wb') as full:
            done = subprocess.run([cli.PROGRAM, 'run', 'cores', MISERABLES, *words], stdout=full,
                                  stderr=subprocess.PIPE, text=True)
        assert done.returncode == 1 and 'the disk is full' in done.stderr


def test_help_comes_from_the_catalogue(api):
    listing = cli.output('run', '--help')
    for analysis in api.get('/v1/analyses').json()['items']:
        assert f'\n  {analysis["name"]} ' in listing
        text = cli.output('run', analysis['name'], '--help')
        assert all(f'\n  --{p["name"].replace("_", "-")} ' in text for p in analysis['parameters'])
        assert all(f'\n  {t["name"]} ' in text for t in analysis['tables'])


@pytest.mark.parametrize('flags, rows', [([], 10), (['--top', 3], 3), (['--top', 25], 25),
                                         (['--top', 70], 50)])
def test_the_report_shows_the_rows_that_top_asks_for_up_to_a_screenful(tmp_path, flags, rows):
    strip = [(f'node{i}', f'node{i + step}') for i in range(80) for step in (1, 2)]
    path = cli.write_edges(tmp_path / 'strip.csv', strip)
    assert cli.output('run', 'triangle-centrality', path, *flags).count(' node') == rows


def test_info_shows_the_first_edges_with_source_and_target_in_order(tmp_path):
    visits = [['ann', 'gala'], ['bo', 'gala'], ['bo', 'fair'], ['cy', 'gala']]
    path = cli.write_edges(tmp_path / 'visits.csv', visits)
    assert cli.info(path)['read']['first_edges'] == visits
    assert [line.split() for line in cli.output('info', path).splitlines()[-4:]] == visits


def test_a_long_flag_is_not_taken_for_the_one_that_it_starts_with():
    flag = '--top' + 'x' * 64
    assert 'topx' in cli.refusal('run', 'cliques', '-', flag, 1, stdin=b'a b\n', status=2)


@pytest.mark.parametrize('chosen, count', [({}, 10000), ({'GOMP_SPINCOUNT': '7'}, 7),
                                           ({'OMP_WAIT_POLICY': 'passive'}, 0)])
def test_waiting_threads_spin_briefly_unless_the_user_has_chosen(chosen, count, monkeypatch):
    for name in ('GOMP_SPINCOUNT', 'OMP_WAIT_POLICY'):
        monkeypatch.delenv(name, raising=False)
    shown = cli.call('--version', env={'OMP_DISPLAY_ENV': 'verbose', **chosen}).stderr
    assert f"GOMP_SPINCOUNT = '{count}'" in shown
