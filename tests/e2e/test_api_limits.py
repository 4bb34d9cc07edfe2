"""Limits, slow and vanishing clients, faults behind the API, and stopping."""
import contextlib
import resource
import select
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

import wire
from client import ok, refused, until
from samples import TRIANGLE, edge_list, random_edges

CHUNKED = {'Transfer-Encoding': 'chunked'}
LINES = b'1 2\n' * 1024


def waiting(server):
    return server.api.metrics()['coterie_http_waiting_requests']


def test_a_body_over_its_limit_is_refused_and_leaves_nothing(fleet):
    server = fleet.serve('--workers', 0, '--max-upload', '4K', '--max-json', '1K')
    api, large = server.api, LINES * 2000
    for options in ({'data': LINES + b'\n'}, {'data': large}, {'data': iter([LINES, large])},
                    {'files': {'file': LINES + b'\n'}}, {'files': {'file': large}}):
        refused(api.post('/v1/graphs', **options), 413, 'upload_too_large', '4 KiB')
    refused(api.post('/v1/graphs', json={'edges': TRIANGLE * 100}), 413, 'json_too_large', '1 KiB')
    refused(api.post('/v1/graphs', files={'graph': LINES}), 413, 'json_too_large', '"file"')

    # The answer comes at once: before a declared body, and in the middle of an undeclared one.
    for headers, body in (({'Content-Length': 10**12, 'Expect': '100-continue'}, b''),
                          ({'Content-Length': 10**12}, b''), (CHUNKED, wire.chunk(LINES) * 2)):
        with server.connect() as connection:
            connection.sendall(wire.head('POST', '/v1/graphs', headers) + body)
            assert wire.read_problem(connection) == (413, 'upload_too_large')
    assert fleet.stored_files() == []
    ok(api.post('/v1/graphs', data=LINES))
    ok(api.post('/v1/graphs', files={'file': LINES}))


def test_large_json_bodies_share_a_budget(fleet):
    server = fleet.serve('--workers', 0, '--max-json', '1M')
    padded = b'{"edges": []}'.ljust(2**20)
    as_json = {'Content-Type': 'application/json'}
    with contextlib.ExitStack() as stack:
        unfinished = [stack.enter_context(server.connect()) for _ in range(5)]
        for connection in unfinished:
            connection.sendall(
                wire.head('POST', '/v1/graphs', {**as_json, **CHUNKED}) + wire.chunk(padded))
        answered, _, _ = select.select(unfinished, [], [], 30)
        assert wire.read_problem(answered[0]) == (503, 'busy')
        server.api.graph(TRIANGLE)
    until(lambda: server.api.post('/v1/graphs', data=padded, headers=as_json).ok)


def test_each_name_has_its_own_quotas(fleet, tmp_path):
    (tmp_path / 'keys').write_text(f'ann {"a" * 32}\nbob {"b" * 32}\n')
    server = fleet.serve('--workers', 0, '--keys', tmp_path / 'keys', '--max-queued', 2,
                         '--max-stored', '100K', '--max-job-time', 60)
    ann, bob = server.client('a' * 32), server.client('b' * 32)
    job = {'analysis': 'cores', 'graph': ann.graph(TRIANGLE)['id']}
    refused(ann.post('/v1/jobs', json={**job, 'time_limit': 61}), 422, 'invalid_parameter', '60')
    first, _ = ann.submit(**job), ann.submit(**job)
    refused(ann.post('/v1/jobs', json=job), 429, 'queue_full')
    bob.submit('cores', edges=TRIANGLE)
    ok(ann.post(f'/v1/jobs/{first["id"]}/cancel'))
    ann.submit(**job)

    ok(bob.post('/v1/graphs', data=LINES * 15))
    before = fleet.stored_files()
    for body in (LINES * 15, LINES * 20, iter([LINES * 15])):
        refused(bob.post('/v1/graphs', data=body), 413, 'storage_quota')
    assert fleet.stored_files() == before


def test_beyond_the_connection_limit_only_probes_are_answered(fleet):
    server = fleet.serve('--workers', 0, '--max-connections', 2)
    with contextlib.ExitStack() as stack:
        for _ in range(2):
            connection = stack.enter_context(server.connect())
            connection.sendall(wire.head('GET', '/v1/jobs'))
            assert wire.read_reply(connection).status == 200
        refused(server.api.get('/v1/jobs'), 503, 'busy', '--max-connections')
        ok(server.api.get('/readyz'))
        for _ in range(400):
            stack.enter_context(server.connect())
        ok(server.api.get('/healthz'))
    until(lambda: server.api.get('/v1/jobs').ok)


def test_waiters_are_capped_and_one_that_leaves_frees_its_place(fleet):
    server = fleet.serve('--workers', 0, '--max-waiting', 2)
    api = server.api
    path = f'/v1/jobs/{api.submit("cores", edges=TRIANGLE)["id"]}'
    with server.connect() as first, server.connect() as second:
        first.sendall(wire.head('GET', path + '?wait=600'))
        second.sendall(wire.head('GET', path + '/events'))
        until(lambda: waiting(server) == 2)
        for reply in (api.get(path + '?wait=1'), api.get(path + '/events'),
                      api.post('/v1/jobs?wait=1', json={'analysis': 'cores', 'edges': TRIANGLE})):
            refused(reply, 503, 'busy', '--max-waiting')
        assert len(api.pages('/v1/jobs')) == 1
    until(lambda: waiting(server) == 0, 10)


def drip(connection, piece):
    """Sends a piece five times a second until the server answers or hangs up."""
    connection.settimeout(0.2)
    for _ in range(100):
        try:
            connection.sendall(piece)
            return connection.recv(1, socket.MSG_PEEK)
        except TimeoutError:
            continue
        except ConnectionError:
            return b''
    raise AssertionError('the server put up with it')


def test_slow_clients_are_sent_away(fleet):
    server = fleet.serve('--workers', 0, '--client-timeout', 1)

    def send(start, piece):
        with server.connect() as connection:
            connection.sendall(start)
            answered = drip(connection, piece)
            connection.settimeout(30)
            return wire.read_problem(connection) if answered else None
    upload = wire.head('POST', '/v1/graphs', {'Content-Length': 10**4}) + b'1 2\n'
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(send, [b'', b'GET / HTTP/1.1\r\nX: ', upload, upload],
                            [b'', b'x', b'', b'\n'])
    assert list(outcomes) == [None, None, (408, 'too_slow'), (408, 'too_slow')]
    assert fleet.stored_files() == []


def test_a_dropped_upload_leaves_nothing(fleet):
    server = fleet.serve('--workers', 0)
    with server.connect() as connection:
        connection.sendall(wire.head('POST', '/v1/graphs', {'Content-Length': 10**6}) + LINES)
        until(fleet.stored_files)
    assert until(lambda: server.logged('request'))[0]['code'] == 'incomplete_body'
    cut_off = b'--x\r\nContent-Disposition: form-data; name="file"\r\n\r\n' + LINES
    refused(server.api.post('/v1/graphs', data=cut_off,
                            headers={'Content-Type': 'multipart/form-data; boundary=x'}),
            400, 'bad_form', 'cut off')
    assert fleet.stored_files() == server.api.pages('/v1/graphs') == []


def test_a_full_disk_refuses_the_upload_and_leaves_nothing(fleet):
    fleet.redis()
    server = fleet.serve('--workers', 0)
    resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (2**20, 2**20))
    for options in ({'data': LINES * 300}, {'files': {'file': LINES * 300}}):
        refused(server.api.post('/v1/graphs', **options), 507, 'disk_full')
    assert fleet.stored_files() == []
    ok(server.api.post('/v1/graphs', data=LINES))


def test_a_damaged_table_is_never_passed_off_as_whole(fleet):
    api = fleet.serve().api
    job = api.job('triangles', edges=random_edges(4, 120, 0.7), params={'tables': 'triangles'})
    url = job['tables']['triangles']['url']
    [path] = (fleet.data / 'jobs').rglob('*.*')
    content = bytearray(path.read_bytes())
    content[len(content) * 9 // 10] ^= 1
    path.write_bytes(content)
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        api.get(url + '.csv', headers={'Accept-Encoding': 'identity'})

    path.write_bytes(content[:100])
    refused(api.get(url + '.csv'), 500, 'damaged_file')
    again = api.wait(job)
    assert again['summary'] == job['summary'] and 'cannot be shown' in again['warnings'][0]


def test_while_redis_is_away_the_answer_is_503_and_then_all_resumes(fleet):
    redis = fleet.redis()
    server = fleet.serve('--workers', 0)
    api, request = server.api, {'analysis': 'triangles', 'edges': TRIANGLE}
    with ThreadPoolExecutor() as pool:
        waiter = pool.submit(api.post, '/v1/jobs?wait=60', json=request)
        [job] = until(lambda: api.pages('/v1/jobs'))
        events, before = api.events(f'/v1/jobs/{job["id"]}/events'), fleet.stored_files()
        redis.kill()
        assert ok(waiter.result(), 202)['id'] == job['id']
    for reply in (api.get('/readyz'), api.get('/v1/jobs'), api.get(f'/v1/jobs/{job["id"]}'),
                  api.post('/v1/graphs', data=LINES * 100)):
        refused(reply, 503, 'unavailable')
    ok(api.get('/healthz'))
    assert api.metrics()['coterie_redis_up'] == 0
    assert fleet.stored_files() == before

    redis.start()
    fleet.worker()
    name, done = list(events)[-1]
    assert (name, done['summary']['triangles']) == ('done', 1)
    ok(api.get('/readyz'))


def test_sigterm_answers_waiters_and_lets_an_upload_finish(fleet):
    server = fleet.serve('--workers', 0, '--drain-delay', 600)
    api = server.api
    job = api.submit('cores', edges=TRIANGLE)
    events = api.events(f'/v1/jobs/{job["id"]}/events')
    with ThreadPoolExecutor() as pool, server.connect() as upload, server.connect() as idle:
        waiter = pool.submit(api.post, '/v1/jobs?wait=600', json={'analysis': 'cores', 'edges': []})
        upload.sendall(wire.head('POST', '/v1/graphs', CHUNKED) + wire.chunk(edge_list(TRIANGLE)))
        until(lambda: waiting(server) == 2)

        server.signal(signal.SIGTERM)
        until(lambda: not api.get('/readyz').ok)
        refused(api.get('/readyz'), 503, 'stopping')
        assert api.get('/v1/jobs').headers['Connection'] == 'close'

        server.signal(signal.SIGTERM)
        assert ok(waiter.result(), 202)['status'] == 'queued'
        assert [name for name, _ in events] == ['progress']
        assert idle.recv(1) == b''
        with pytest.raises(ConnectionRefusedError):
            server.connect()
        upload.sendall(wire.chunk(b''))
        stored = wire.read_reply(upload)
    assert (stored.status, server.popen.wait(30)) == (202, 0)
    assert ok(fleet.serve().api.get(stored.headers['Location'] + '?wait=60'))['edges'] == 3


def test_the_drain_has_an_end(fleet):
    server = fleet.serve('--workers', 0, '--drain-timeout', 0.2)
    with server.connect() as upload:
        upload.sendall(wire.head('POST', '/v1/graphs', CHUNKED) + wire.chunk(LINES))
        until(fleet.stored_files)
        server.signal(signal.SIGTERM)
        assert server.popen.wait(15) == 0
    assert fleet.stored_files() == []


def test_500_connections_cause_no_error_and_no_leak(fleet):
    server = fleet.serve()
    process, job = psutil.Process(server.pid), server.api.job('triangles', edges=TRIANGLE)

    def load():
        words = ['wrk', '-t1', '-c500', '-d2s', '--timeout', '30s',
                 f'{server.url}/v1/jobs/{job["id"]}']
        with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as wrk:
            while wrk.poll() is None:
                ok(server.api.get('/healthz'))
                time.sleep(0.2)
            report = wrk.stdout.read()
        assert wrk.returncode == 0 and 'Socket errors' not in report and 'Non-2xx' not in report
        until(lambda: server.api.metrics()['coterie_http_connections'] == 1)
        return process.num_fds(), process.num_threads()
    first, second = load(), load()
    assert max(*first, *second) < 100
    answered = {line['status'] for line in server.logged('request') if line['method'] == 'GET'}
    assert answered == {200} and len(server.logged('request')) > 500
