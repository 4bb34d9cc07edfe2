"""Retention and the sweep, in a running service."""
import os
import time

from client import ok, until
from samples import ENDLESS, TRIANGLE

EAGER = ('--lease', 0.5, '--sweep-interval', 0.1)


def abandon_upload(fleet, server):
    """Kills the server in the middle of an upload, and returns the file that is left."""
    before = set(fleet.stored_files())
    with server.connect() as connection:
        connection.sendall(b'POST /v1/graphs HTTP/1.1\r\nHost: localhost\r\n'
                           b'Content-Length: 9000000\r\n\r\n' + b'a b\n' * 100_000)
        litter, = until(lambda: set(fleet.stored_files()) - before)
        server.kill()
    return litter


def test_retention_removes_what_has_ended_and_spares_what_runs(fleet):
    api = fleet.serve('--retention', 0.5, '--threads', 1).api
    ended, running = api.job('triangles', edges=TRIANGLE), api.submit(**ENDLESS)
    until(lambda: api.get(f'/v1/graphs/{ended["graph"]}').status_code == 404)
    assert api.get(f'/v1/jobs/{ended["id"]}').status_code == 404
    assert [graph['id'] for graph in api.pages('/v1/graphs')] == [running['graph']]
    ok(api.post(f'/v1/jobs/{running["id"]}/cancel'))
    until(lambda: not api.pages('/v1/graphs') and not fleet.stored_files())


def test_the_sweep_clears_what_a_crash_left_and_nothing_else(fleet):
    server = fleet.serve(*EAGER)
    job = server.api.job('triangles', edges=TRIANGLE)
    (fleet.data / 'graphs' / job['graph'] / 'notes.txt').write_text('an operator was here')
    live = fleet.stored_files()
    abandon_upload(fleet, server)
    server.start()
    until(lambda: fleet.stored_files() == live)
    assert len(server.api.rows(job, 'vertices')) == 3


def test_the_wrong_redis_does_not_empty_the_data_directory(fleet):
    right = fleet.redis()
    server = fleet.serve(*EAGER)
    job = server.api.job('triangles', edges=TRIANGLE)
    live = fleet.stored_files()
    for path in live:
        os.utime(path, (time.time() - 1e8,) * 2)
    assert server.stop() == 0

    fleet.redis()
    astray = fleet.serve(*EAGER)
    assert astray.logged('redis_is_empty')
    litter = abandon_upload(fleet, astray)
    astray.start()
    until(lambda: not os.path.exists(litter))
    assert astray.stop() == 0
    assert fleet.stored_files() == live
    assert len(fleet.serve('--redis', right.url).api.rows(job, 'vertices')) == 3
