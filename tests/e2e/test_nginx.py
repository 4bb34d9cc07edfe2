"""Two replicas, two workers and Redis behind real nginx with the shipped configuration."""
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from client import ok, until
from proxy import Proxy
from samples import ENDLESS, count_triangles, edge_list, random_edges

EDGES = random_edges(3, 80, 0.2)


@pytest.fixture
def site(fleet):
    fleet.redis()
    replicas = [fleet.serve('--workers', 0) for _ in range(2)]
    workers = [fleet.worker('--threads', 1) for _ in range(2)]
    return SimpleNamespace(replicas=replicas, workers=workers,
                           proxy=fleet.add(Proxy(fleet, *replicas)))


def main_job(api):
    job = ok(api.post('/v1/jobs?wait=60', files={'file': edge_list(EDGES)},
                      data={'analysis': 'triangles'}))
    while job['status'] != 'succeeded':  # a replica that stops answers its waiters early
        assert job['status'] in ('queued', 'running')
        job = api.wait(job)
    assert job['summary']['triangles'] == count_triangles(EDGES)
    return job


def assert_downloads(api, job):
    reply = api.get(job['tables']['vertices']['url'] + '.csv')
    assert (reply.status_code, len(reply.text.splitlines())) == (200, 81)


def test_what_one_replica_took_the_other_gives(site):
    first, second = site.replicas
    api = site.proxy.client()
    second.stop()
    job = main_job(api)
    second.start()
    first.stop()
    assert_downloads(api, job)


@pytest.mark.parametrize('prefix', ['', '/coterie'])
def test_links_lead_back_through_the_proxy(site, prefix):
    api = site.proxy.client(prefix=prefix)
    reply = api.post('/v1/graphs', data=edge_list(EDGES), headers={'Origin': site.proxy.url})
    assert reply.headers['Location'] == f'{prefix}/v1/graphs/{ok(reply)["id"]}'
    table = main_job(api)['tables']['vertices']['url']
    assert table.startswith(f'{prefix}/v1/jobs/')
    assert ok(api.get(table + '?limit=30'))['next'].startswith(table)
    assert len(api.pages(table + '?limit=30', 'rows')) == 80


def test_events_and_uploads_are_not_held_back(site, fleet):
    api = site.proxy.client()
    job = api.submit(**ENDLESS)
    events = api.events(f'/v1/jobs/{job["id"]}/events')
    assert next(events)[0] == 'progress'
    ok(api.post(f'/v1/jobs/{job["id"]}/cancel'))
    assert list(events)[-1][1]['status'] == 'cancelled'

    def sizes():
        return [path.stat().st_size for path in fleet.data.rglob('*') if path.is_file()]
    part = b'1 2\n' * 1_000_000
    with socket.create_connection(('127.0.0.1', site.proxy.port)) as upload:
        upload.sendall(b'POST /v1/graphs HTTP/1.1\r\nHost: localhost\r\n'
                       b'Content-Length: %d\r\n\r\n' % (2 * len(part)) + part)
        until(lambda: max(sizes()) > len(part) // 2)
        upload.sendall(part)
        assert upload.recv(12) == b'HTTP/1.1 202'


def test_restarting_each_process_in_turn_fails_no_request(site):
    api, finished, jobs = site.proxy.client(), threading.Event(), []

    def load():
        while not finished.is_set() and len(jobs) < 2000:
            job = main_job(api)
            assert_downloads(api, job)
            jobs.append(job['id'])

    def let_some_pass():
        goal = len(jobs) + 4
        until(lambda: len(jobs) >= goal or any(client.done() for client in clients))

    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(load) for _ in range(3)]
        try:
            for process in site.replicas + site.workers:
                let_some_pass()
                assert process.stop() == 0
                let_some_pass()
                process.start()
        finally:
            finished.set()
    for client in clients:
        client.result()
    assert sorted(job['id'] for job in api.pages('/v1/jobs')) == sorted(jobs)
