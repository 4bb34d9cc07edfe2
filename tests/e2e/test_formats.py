"""What we export, and what common programs write by default, reads back with the same edges."""
import datetime
import json
import random
import shutil
import subprocess

import igraph
import networkx
import numpy
import openpyxl
import pandas
import pytest
import scipy.io
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

import cli

AWKWARD = ['Ann Lee', ' padded ', 'a,b', 'a;b', 'a\tb', 'a|b', 'say "hi"', '"quoted"', '#tag',
           '# note', '%age', '=SUM(A1)', '-x', "'x", '007', '7', '1.0', 'Zoë', '李', 'a\nb',
           'a\r\nb', 'back\\slash\\', '{}', '<&>', 'source', 'target', '\xa0x']
WORDS = ['Ann', 'Bo', 'Cy', 'Di', 'Zoë', 'José', 'C#', 'x-1', "O'Neil", 'n7']
NAMES = [*WORDS, 'Ann Lee', 'Lee, Bo', 'Cy "C" Wu']


def connected(labels):
    """A ring with some chords, so that every vertex has an edge."""
    rng = random.Random(len(labels))
    ring = [(labels[i - 1], labels[i]) for i in range(len(labels))]
    return networkx.Graph(ring + [tuple(rng.sample(labels, 2)) for _ in labels])


def pairs(edges):
    return {frozenset(map(str, edge)) for edge in edges}


def read_back(path, *options):
    rows = cli.run('triangles', path, '--tables', 'edges', *options)['tables']['edges']
    return pairs((row['source'], row['target']) for row in rows)


@pytest.mark.parametrize('kind', ['csv', 'tsv', 'ndjson', 'graphml'])
@pytest.mark.parametrize('analysis', ['triangles', 'trusses'])
@pytest.mark.parametrize('labels', [AWKWARD, ['#a', '#b', 'c'], [3, 2, 1], ['# a', '%b', '1', '2']],
                         ids=['awkward', 'tags', 'numbers', 'comments'])
def test_an_exported_edge_table_reads_back(tmp_path, kind, analysis, labels):
    edges = connected(labels).edges
    given = cli.write_edges(tmp_path / 'given.csv', edges)
    exported = tmp_path / 'exported'
    exported.write_bytes(cli.output('run', analysis, given, '--table', 'edges', '--escape', 'false',
                                    '--output-format', kind).encode())
    assert read_back(exported) == pairs(edges)


def dump(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


@pytest.mark.parametrize('write, labels, options', [
    (networkx.write_edgelist, WORDS, []),
    (networkx.write_weighted_edgelist, WORDS, []),
    (networkx.write_adjlist, WORDS, ['--format', 'adjlist']),
    (networkx.write_gml, AWKWARD, []),
    (networkx.write_graphml, NAMES, []),
    (networkx.write_gexf, NAMES, []),
    (networkx.write_pajek, [*WORDS, 'Ann Lee'], []),
    (dump(networkx.node_link_data), AWKWARD, []),
    (dump(networkx.adjacency_data), AWKWARD, []),
    (dump(networkx.cytoscape_data), AWKWARD, []),
    (lambda graph, path: networkx.to_pandas_adjacency(graph).to_csv(path), NAMES, []),
    (lambda graph, path: networkx.to_pandas_edgelist(graph).to_csv(path), NAMES, [])])
@pytest.mark.parametrize('numbered', [False, True])
def test_what_networkx_writes_reads_back(tmp_path, write, labels, options, numbered):
    graph = connected(list(range(40, 0, -1)) if numbered else labels)
    for index, edge in enumerate(graph.edges):
        graph.edges[edge].update(weight=index + 0.5, kind='a, b')
    write(graph, tmp_path / 'graph')
    assert read_back(tmp_path / 'graph', *options) == pairs(graph.edges)


@pytest.mark.parametrize('kind', ['edgelist', 'ncol', 'lgl', 'gml', 'graphml', 'graphmlz', 'pajek'])
@pytest.mark.parametrize('named', [False, True])
@pytest.mark.filterwarnings('ignore::RuntimeWarning')
def test_what_igraph_writes_reads_back(tmp_path, kind, named):
    edges = list(connected(list(range(len(WORDS)))).edges)
    graph = igraph.Graph(edges)
    labels = range(kind == 'pajek', len(WORDS) + 1)
    if 'graphml' in kind:
        labels = [f'n{vertex}' for vertex in labels]
    if named:
        graph.vs['id' if kind == 'pajek' else 'name'] = WORDS
        graph.es['weight'] = [index + 0.5 for index in range(len(edges))]
        labels = labels if kind == 'edgelist' else WORDS
    graph.write(str(tmp_path / 'graph'), format=kind)
    assert read_back(tmp_path / 'graph') == pairs((labels[a], labels[b]) for a, b in edges)


@pytest.mark.parametrize('columns', [['source', 'target'], ['who', 'whom'], None])
@pytest.mark.parametrize('name', ['g.csv', 'g.csv.gz', 'g.csv.bz2', 'g.csv.xz', 'g.zip', 'g.tar'])
@pytest.mark.parametrize('labels', [NAMES, [1.0, 2.0, 100000.0, 1e16, 5.0]], ids=['text', 'floats'])
def test_what_pandas_writes_reads_back(tmp_path, columns, name, labels):
    edges = list(connected(labels).edges)
    pandas.DataFrame(edges, columns=columns).to_csv(tmp_path / name)
    expected = edges if labels is NAMES else [map(int, edge) for edge in edges]
    assert read_back(tmp_path / name) == pairs(expected)


def test_what_pandas_writes_as_json_reads_back(tmp_path):
    edges = list(connected(AWKWARD).edges)
    pandas.DataFrame(edges, columns=['source', 'target']).to_json(tmp_path / 'graph')
    assert read_back(tmp_path / 'graph') == pairs(edges)


def test_what_numpy_and_scipy_write_reads_back(tmp_path):
    graph = connected(list(range(1, 13)))
    matrix = networkx.to_numpy_array(graph, nodelist=sorted(graph))
    numpy.savetxt(tmp_path / 'pairs', list(graph.edges))
    scipy.io.mmwrite(tmp_path / 'dense.mtx', matrix)
    scipy.io.mmwrite(tmp_path / 'sparse.mtx', scipy.sparse.coo_matrix(matrix))
    for name in ('pairs', 'dense.mtx', 'sparse.mtx'):
        assert read_back(tmp_path / name) == pairs(graph.edges), name


R_SCRIPT = r'''
text <- data.frame(who = c("Ann Lee", "Cy \"C\"", "a,b;c"), whom = c("Cy \"C\"", "a,b;c", "#d"),
                   weight = c(0.5, 1.5, NA))
numbers <- cbind(c(1, 2, 100000), c(2, 100000, 7))
adjacency <- matrix(c(0, 1, 0, 1, 0, 1, 0, 1, 0), 3, dimnames = rep(list(c("a", "b c", "d")), 2))
for (table in c("text", "numbers", "adjacency"))
    for (writer in c("write.csv", "write.csv2", "write.table"))
        get(writer)(get(table), paste(table, writer, sep = "."))
levels <- c("Low-N", "Mid-N", "High-N")
yields <- data.frame(dose = factor(rep(levels, each = 3), levels), y = c(1:3, 2:4, 11:13))
tukey <- TukeyHSD(aov(y ~ dose, yields))
write.csv(tukey$dose, "tukey.csv")
write.table(tukey$dose, "tukey.table")
capture.output(print(tukey), file = "tukey.printed")
'''


@pytest.fixture(scope='module')
def from_r(tmp_path_factory):
    assert shutil.which('Rscript'), 'these tests need R: run deploy/install-deps.sh'
    folder = tmp_path_factory.mktemp('r')
    subprocess.run(['Rscript', '-'], input=R_SCRIPT.encode(), cwd=folder, check=True)
    return folder


@pytest.mark.parametrize('writer', ['write.csv', 'write.csv2', 'write.table'])
@pytest.mark.parametrize('table, path', [('text', ['Ann Lee', 'Cy "C"', 'a,b;c', '#d']),
                                         ('numbers', [1, 2, 100000, 7]),
                                         ('adjacency', ['a', 'b c', 'd'])])
def test_what_r_writes_reads_back(from_r, writer, table, path):
    assert read_back(from_r / f'{table}.{writer}') == pairs(zip(path, path[1:]))


@pytest.mark.parametrize('kind', ['csv', 'table', 'printed'])
def test_a_tukey_table_from_r_gives_the_pairs_that_do_not_differ(from_r, kind):
    options = ['--where', 'p adj>=0.05']
    assert read_back(from_r / f'tukey.{kind}', *options) == pairs([('Low-N', 'Mid-N')])
    assert cli.info(from_r / f'tukey.{kind}', *options)['vertices'] == 3


@pytest.mark.parametrize('table', [networkx.to_pandas_edgelist, networkx.to_pandas_adjacency])
@pytest.mark.parametrize('labels', [NAMES, [1, 2, 100000, 7, 5], ['#a', 'b', '"c"', 'd\te', '007']])
def test_what_pandas_writes_as_a_workbook_reads_back(tmp_path, table, labels):
    graph = connected(labels)
    table(graph).to_excel(tmp_path / 'graph.xlsx', engine='openpyxl')
    assert read_back(tmp_path / 'graph.xlsx') == pairs(graph.edges)


@pytest.mark.parametrize('epoch', [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
@pytest.mark.parametrize('iso_dates', [False, True])
def test_the_values_that_openpyxl_writes_are_labels_as_excel_shows_them(tmp_path, epoch, iso_dates):
    values = {'2024-02-29': datetime.date(2024, 2, 29), '08:30:00': datetime.time(8, 30),
              '1999-12-31T23:59:59': datetime.datetime(1999, 12, 31, 23, 59, 59),
              '0.3': 0.1 + 0.2, 'TRUE': True, '1234567890123456': 1234567890123456}
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch = epoch
    for row in [('source', 'target'), *(('x', value) for value in values.values())]:
        book.active.append(row)
    book.save(tmp_path / 'graph')
    assert read_back(tmp_path / 'graph') == pairs(('x', label) for label in values)


def test_a_sheet_is_chosen_by_a_flag_or_a_parameter(api, tmp_path):
    path = tmp_path / 'years.xlsx'
    with pandas.ExcelWriter(path, engine='openpyxl') as book:
        for year, edges in (('Old', [(1, 2)]), ('New', [(1, 2), (2, 3)])):
            pandas.DataFrame(edges, columns=['from', 'to']).to_excel(book, year, index=False)
    assert '1 "Old", 2 "New"' in cli.refusal('info', path)
    assert cli.info('-', '--sheet', 1, stdin=path.read_bytes())['read']['sheet'] == 'Old'
    graph = api.post('/v1/graphs?wait=60&sheet=New', data=path.read_bytes()).json()
    assert (graph['edges'], graph['read']['sheet']) == (2, 'New')


@pytest.mark.parametrize('labels', [NAMES, list(range(12))])
def test_what_igraph_writes_as_dot_reads_back(tmp_path, labels):
    edges = list(connected(labels).edges)
    igraph.Graph.TupleList((str(a), str(b)) for a, b in edges).write_dot(str(tmp_path / 'graph'))
    assert read_back(tmp_path / 'graph') == pairs(edges)


@pytest.mark.parametrize('convert', [networkx.node_link_data, networkx.adjacency_data,
                                     networkx.cytoscape_data])
def test_a_grid_from_networkx_keeps_its_pairs_as_labels(tmp_path, convert):
    graph = networkx.grid_2d_graph(3, 4)
    dump(convert)(graph, tmp_path / 'graph')
    assert read_back(tmp_path / 'graph') == pairs(graph.edges)


def test_info_shows_what_was_decided_about_a_pipe():
    graph = cli.info('-', stdin='From;To\nZoë;Bo\nBo;Zoë\nBo;Bo\n'.encode('utf-16'))
    expected = {'format': 'edgelist', 'delimiter': ';', 'header': True, 'encoding': 'utf-16le',
                'self_loops_dropped': 1, 'duplicates_dropped': 1, 'warnings': []}
    assert {key: graph['read'][key] for key in expected} == expected


@pytest.mark.parametrize('flag, text', [('--max-line', b'5 6\n6 7\n'), ('--max-label', b'55 6\n'),
                                        ('--max-nesting', b'[[5, 6]]'),
                                        ('--max-declared', b'p edge 9 1\ne 1 2\n')])
def test_a_limit_is_set_by_the_flag_that_its_message_names(flag, text):
    assert cli.info('-', stdin=text)['edges'] >= 1
    assert flag in cli.refusal('info', '-', flag, 1, stdin=text)


@pytest.mark.parametrize('suffix, text', [
    ('json', '[{"source": 1, "target": 2, "KEY": 3}]'),
    ('gml', 'graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 KEY 3 ] ]')])
def test_a_long_key_is_cut_between_characters(tmp_path, suffix, text):
    path = tmp_path / f'graph.{suffix}'
    path.write_text(text.replace('KEY', 'a' + 'é' * 100), encoding='utf-8')
    assert [column['name'] for column in cli.info(path)['edge_columns']] == ['a' + 'é' * 63]
