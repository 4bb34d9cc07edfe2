"""Graphs through the API: each way to bring one, its edges, and parts of it for drawing."""
import csv
import gzip
import io
import itertools
import json
import random
from xml.etree import ElementTree

import pytest

import wire
from client import ok, refused
from samples import TRIANGLE, edge_list, random_edges

WEIGHTED = b'weight;a;b\n0.9;x;y\n0.1;y;z\n0.8;z;x\n'
READ_OPTIONS = {'source': 'a', 'target': 'b', 'where': 'weight>0.5', 'header': 'true'}
NODE_LINK = {'nodes': [{'id': 'a'}, {'id': 'b'}], 'links': [{'source': 'a', 'target': 'b'}]}


def pairs(rows):
    return sorted(sorted((row['source'], row['target'])) for row in rows)


def edges_of(api, graph, query=''):
    return pairs(api.pages(f'/v1/graphs/{graph["id"]}/edges{query}', 'rows'))


@pytest.mark.parametrize('method, options', [
    ('POST', {'data': edge_list(TRIANGLE)}),
    ('POST', {'data': gzip.compress(edge_list(TRIANGLE)),
              'headers': {'Content-Type': 'application/x-www-form-urlencoded'}}),
    ('PUT', {'data': iter([b'a b\nb', b' c\nc a\n'])}),
    ('POST', {'files': {'file': ('g.txt', edge_list(TRIANGLE))}}),
    ('POST', {'files': {'file': (None, edge_list(TRIANGLE))}}),
    ('POST', {'json': {'edges': TRIANGLE}}),
], ids=['bare', 'as-curl-labels-it', 'in-chunks', 'form', 'form-without-a-name', 'json'])
def test_each_kind_of_body_gives_the_same_graph(api, method, options):
    reply = api.request(method, '/v1/graphs?wait=60', **options)
    graph = ok(reply, 201)
    assert (graph['status'], graph['version'], graph['edges']) == ('ready', 1, 3)
    assert ok(api.get(reply.headers['Location'])) == graph
    assert edges_of(api, graph) == [['a', 'b'], ['a', 'c'], ['b', 'c']]


def test_without_wait_the_answer_is_202_and_prefer_waits(api):
    reply = api.post('/v1/graphs?name=friends', data=edge_list(TRIANGLE))
    assert ok(reply, 202)['name'] == 'friends'
    graph = ok(api.get(reply.headers['Location'], headers={'Prefer': 'respond-async, wait=60'}))
    assert (graph['status'], graph['read']['format']) == ('ready', 'edgelist')


def test_read_options_work_in_a_query_and_in_a_form(api):
    by_query = api.graph(WEIGHTED, **READ_OPTIONS)
    by_form = ok(api.post('/v1/graphs?wait=60', data={**READ_OPTIONS, 'encoding': ''},
                          files={'file': ('C:\\data\\w.csv', WEIGHTED)}))
    assert edges_of(api, by_query) == edges_of(api, by_form) == [['x', 'y'], ['x', 'z']]
    assert by_form['name'] == 'w.csv'


def test_a_name_alone_in_the_query_is_a_switch(api):
    graph = ok(api.post('/v1/graphs?bipartite&wait=60', data=b'1 1\n1 2\n'))
    assert (graph['bipartite'], graph['left'], graph['right']) == (True, 1, 2)


def test_json_labels_may_be_whole_numbers_and_the_list_may_be_empty(api):
    graph = api.graph([[1, '1'], [2**60 + 1, '007']], bipartite=True)
    assert edges_of(api, graph) == [['007', str(2**60 + 1)], ['1', '1']]
    empty = api.graph([])
    assert (empty['vertices'], edges_of(api, empty)) == (0, [])


def test_a_node_link_file_needs_its_format(api):
    refused(api.post('/v1/graphs', json=NODE_LINK), 422, 'invalid_parameter', '?format=json')
    assert ok(api.post('/v1/graphs?format=json&wait=60', json=NODE_LINK))['edges'] == 1


@pytest.mark.parametrize('body, parameter, words', [
    ({}, 'file', 'url or edges'),
    ({'edges': [['a', 'b'], ['c']]}, 'edges', 'edges[1]'),
    ({'edges': [['a', 1.5]]}, 'edges', 'edges[0][1]'),
    ({'edges': [['', 'b']]}, 'edges', 'edges[0][0]'),
    ({'edges': 'a b'}, 'edges', 'list of pairs'),
    ({'edges': TRIANGLE, 'url': 'http://127.0.0.1/'}, 'url', 'only one'),
    ({'edges': TRIANGLE, 'delimiter': ','}, 'delimiter', 'only bipartite'),
    ({'edges': TRIANGLE, 'bipartite': 'perhaps'}, 'bipartite', 'true or false'),
    ({'edges': TRIANGLE, 'colour': 'red'}, 'colour', 'delimiter'),
    ({'edges': TRIANGLE, 'name': 'n' * 256}, 'name', '255'),
])
def test_a_mistake_in_json_names_its_member(api, body, parameter, words):
    problem = refused(api.post('/v1/graphs', json=body), 422, 'invalid_parameter', words)
    assert problem['parameter'] == parameter


def test_json_that_does_not_parse_is_refused_without_being_echoed(api):
    def post(text):
        return api.post('/v1/graphs', data=text, headers={'Content-Type': 'application/json'})
    problem = refused(post(b'{\n"url": "a:secret@b'), 400, 'bad_json', 'line 2')
    assert 'secret' not in json.dumps(problem)
    refused(post(b'[[1, 2]]'), 400, 'bad_json', 'object')
    refused(post(b'{"edges": [[1, 99999999999999999999]]}'), 400, 'bad_json', 'quotes')


def test_a_bad_file_fails_with_its_line_and_stays_to_be_looked_at(api):
    reply = api.post('/v1/graphs?wait=60', data=b'1 2\n2 3\n3\n3 1\n')
    problem = refused(reply, 422, 'bad_input')
    graph = ok(api.get(reply.headers['Location']))
    assert (graph['id'], graph['status']) == (problem['graph'], 'failed')
    assert graph['error']['line'] == problem['line'] == 3
    assert api.get(f'/v1/graphs/{graph["id"]}/edges.csv').status_code in (409, 422)


def test_an_empty_file_and_a_second_file_are_refused(api):
    refused(api.post('/v1/graphs', data=b''), 422, 'invalid_parameter', 'empty')
    refused(api.post('/v1/graphs', files={'file': ('g.txt', b'')}), 422, 'bad_input', 'empty')
    refused(api.post('/v1/graphs', files=[('file', b'1 2\n')] * 2), 422, 'invalid_parameter',
            'more than one')


def test_a_bad_option_is_refused_before_the_file_is_sent(shared_server):
    with shared_server.connect() as connection:
        connection.sendall(wire.head('POST', '/v1/graphs?format=excel',
                                     {'Content-Length': 10**6, 'Expect': '100-continue'}))
        assert wire.read_problem(connection) == (422, 'invalid_parameter')


def test_lists_page_from_the_newest_and_deleting_removes(api):
    made = [api.graph(TRIANGLE)['id'] for _ in range(5)]
    ok(api.delete(f'/v1/graphs/{made[2]}'), 204)
    refused(api.get(f'/v1/graphs/{made.pop(2)}'), 404, 'not_found')
    assert [graph['id'] for graph in api.pages('/v1/graphs?limit=3')][:4] == made[::-1]


def test_pages_and_downloads_of_edges_agree(api):
    edges = random_edges(2, 140, 0.9)
    graph = api.graph(edges)
    path = f'/v1/graphs/{graph["id"]}/edges'
    saved = list(csv.DictReader(io.StringIO(api.get(path + '.csv').content.decode('utf-8-sig'))))
    assert pairs(saved) == sorted(map(sorted, edges))
    assert api.pages(f'{path}?offset={len(edges) - 10}&limit=4', 'rows') == saved[-10:]
    for offset in (0, 8191, len(edges) - 2, len(edges) + 5):
        assert ok(api.get(f'{path}?offset={offset}&limit=3'))['rows'] == saved[offset:offset + 3]
    assert [json.loads(line) for line in api.get(path + '.ndjson').iter_lines()] == saved
    drawn = ElementTree.fromstring(api.get(path + '.graphml').content)
    assert len(drawn.findall('.//{*}edge')) == len(edges)
    refused(api.get(path + '.mtx'), 422, 'invalid_parameter', 'csv')
    assert api.get(path + '.csv?version=2').json()['parameter'] == 'version'


def test_a_download_keeps_every_label_of_a_graph_with_many(api):
    labels = [f'{number}' + '-long-name' * (number % 7 == 0) for number in range(70_000)]
    edges = [(labels[number], labels[(number * step + 1) % len(labels)])
             for number in range(len(labels)) for step in (1, 31)]
    graph = api.graph(edge_list(edges), format='edgelist', header='false')
    saved = api.get(f'/v1/graphs/{graph["id"]}/edges.tsv').text.splitlines()[1:]
    assert len(saved) == graph['edges']
    assert {frozenset(line.split('\t')) for line in saved} == {
        frozenset(edge) for edge in edges if edge[0] != edge[1]}


def subgraph(api, graph, **query):
    part = ok(api.get(f'/v1/graphs/{graph["id"]}/subgraph', params=query))
    part['labels'] = [each['vertex'] for each in part['vertices']]
    part['pairs'] = {frozenset(part['labels'][end] for end in edge) for edge in part['edges']}
    return part


@pytest.mark.parametrize('seed', range(6))
def test_a_subgraph_is_induced_and_keeps_the_closest_neighbours(api, seed):
    edges, rng = random_edges(seed, 40, 0.2), random.Random(seed)
    graph, joined = api.graph(edges), set(map(frozenset, edges))
    vertices = sorted(set(itertools.chain(*edges)))
    chosen, room = rng.sample(vertices, rng.randint(1, 6)), rng.choice([8, 12, 200])
    joins = {v: sum(frozenset((v, c)) in joined for c in chosen) for v in vertices
             if v not in chosen}
    near = sorted(filter(None, joins.values()), reverse=True)

    part = subgraph(api, graph, vertex=chosen + chosen[:1], neighbors='true', max_vertices=room)
    assert part['labels'][:len(chosen)] == chosen
    assert [each['chosen'] for each in part['vertices']] == [v in chosen for v in part['labels']]
    assert sorted((joins[v] for v in part['labels'][len(chosen):]),
                  reverse=True) == near[:room - len(chosen)]
    assert part['pairs'] == {edge for edge in joined if edge <= set(part['labels'])}
    assert len(part['edges']) == len(part['pairs'])
    assert part['total_vertices'] == len(chosen) + len(near)
    assert part['complete'] == (part['total_vertices'] <= room)
    assert subgraph(api, graph, vertex=chosen)['labels'] == chosen


def test_a_subgraph_that_is_cut_says_so_and_keeps_the_chosen_edges(api):
    graph = api.graph(list(itertools.combinations('abcdef', 2)))
    part = subgraph(api, graph, vertex=list('fed'), neighbors='true', max_edges=3)
    assert (part['complete'], part['stopped_by']) == (False, 'max_edges')
    assert part['pairs'] == set(map(frozenset, ['fe', 'fd', 'ed']))
    part = subgraph(api, graph, vertex=list('fed'), max_vertices=2)
    assert (part['labels'], part['stopped_by']) == (['f', 'e'], 'max_vertices')


def test_a_subgraph_tells_the_sides_apart_and_names_what_it_lacks(api):
    graph = api.graph([['1', '1'], ['1', '2'], ['3', '2']], bipartite=True)
    part = subgraph(api, graph, right='1', neighbors='true')
    assert [(each['side'], each['degree']) for each in part['vertices']] == [('right', 1),
                                                                             ('left', 2)]
    assert part['edges'] == [[1, 0]]
    path = f'/v1/graphs/{graph["id"]}/subgraph'
    refused(api.get(path + '?vertex=1'), 422, 'invalid_parameter', 'left or right')
    refused(api.get(path + '?left=2'), 422, 'invalid_parameter', '"2"')
    refused(api.get(path), 422, 'invalid_parameter', 'no vertex')
