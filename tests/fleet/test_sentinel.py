"""Redis behind real Sentinels, through failovers."""
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

import cli
from client import ok, refused, until
from processes import Fleet, free_port, make_certificate, tls_flags
from samples import TRIANGLE, edge_list
from sentinels import Sentinel, group

JOB = {'analysis': 'triangles', 'edges': TRIANGLE}


@pytest.fixture
def fleet(tmp_path):
    with Fleet(tmp_path) as processes:
        yield processes


def upload(api, key):
    return api.post('/v1/jobs?analysis=triangles', data=edge_list(TRIANGLE),
                    headers={'Idempotency-Key': str(key)})


def test_no_job_is_lost_or_doubled_when_the_primary_dies_under_load(fleet):
    def submit(number):
        if number == 30:
            primary.kill()
        return ok(until(lambda: (reply := upload(api, number)).status_code != 503 and [reply])[0])
    primary, _, sentinels = group(fleet, 3)
    server = fleet.serve('--lease', 2, '--workers', 2)
    api = server.api
    sentinels[0].kill()
    with ThreadPoolExecutor(4) as threads:
        jobs = list(threads.map(submit, range(60)))
    assert [api.wait(job)['summary']['triangles'] for job in jobs] == [1] * 60
    assert len(api.pages('/v1/jobs')) == 60
    assert server.logged('redis_has_no_replica')


def test_a_change_is_not_acknowledged_before_the_replica_has_it(fleet):
    _, replica, _ = group(fleet, patience=60_000)
    api = fleet.serve('--workers', 0).api
    doomed = ok(upload(api, 'doomed'))
    graph = api.graph(TRIANGLE)['id']
    files = set(fleet.stored_files())
    replica.freeze()
    for reply in (upload(api, 'first'), upload(api, 'first'),
                  api.post(f'/v1/graphs/{graph}/updates', data=b'+ x y\n'),
                  api.delete(f'/v1/jobs/{doomed["id"]}')):
        refused(reply, 503, 'unavailable', 'No replica')
    assert files <= set(fleet.stored_files())
    replica.thaw()
    job = ok(upload(api, 'first'))
    assert replica.command('EXISTS', '{coterie}:job:' + job['id']) == '1'


def test_a_primary_that_is_demoted_during_the_wait_acknowledges_nothing(fleet):
    primary, replica, _ = group(fleet, patience=60_000)
    api = fleet.serve('--workers', 0).api
    replica.freeze()
    with ThreadPoolExecutor() as threads, socket.create_connection(
            ('127.0.0.1', primary.port)) as line:
        reply = threads.submit(upload, api, 'key')
        until(lambda: line.sendall(b'INFO clients\r\n') or b'blocked_clients:1' in line.recv(4096))
        line.sendall(b'REPLICAOF 127.0.0.1 0\r\n')
        refused(reply.result(), 503, 'unavailable', 'UNBLOCKED')


def test_work_goes_on_without_a_replica_and_waits_again_when_it_is_back(fleet):
    _, replica, [sentinel] = group(fleet)
    server = fleet.serve('--workers', 0)
    replica.kill()
    until(lambda: 'disconnected' in sentinel.command('SENTINEL', 'replicas', 'main'))
    for _ in range(3):
        server.api.submit(**JOB)
    assert len(server.logged('redis_has_no_replica')) == 1
    replica.start()
    sentinel.wait_for_replica()
    until(lambda: server.api.submit(**JOB) and server.logged('redis_has_replica'))


def test_a_deposed_primary_that_still_takes_writes_acknowledges_none(fleet):
    _, replica, [sentinel] = group(fleet)
    api = fleet.serve('--workers', 0).api
    api.submit(**JOB)
    assert sentinel.command('SENTINEL', 'failover', 'main') == 'OK'
    until(lambda: replica.command('ROLE').startswith('master'))
    job = ok(until(lambda: (reply := upload(api, 'key')).status_code != 503 and [reply])[0])
    assert replica.command('EXISTS', '{coterie}:job:' + job['id']) == '1'


def test_a_frozen_sentinel_is_passed_over(fleet):
    primary = fleet.redis()
    frozen, awake = (fleet.add(Sentinel(fleet, primary.port)) for _ in range(2))
    frozen.freeze()
    url = f'redis+sentinel://127.0.0.1:{frozen.port},127.0.0.1:{awake.port}/main'
    assert fleet.serve('--redis', url).api.job(**JOB)


def test_sentinel_works_over_tls_with_a_password_and_a_database(fleet):
    certificate = make_certificate(fleet.directory / 'both.pem')
    ports = free_port(), free_port()
    primary = fleet.redis(*tls_flags(certificate, ports[0]))
    fleet.add(Sentinel(fleet, ports[0], *tls_flags(certificate, ports[1]),
                       '--tls-replication', 'yes', password='pw'))
    url = f'rediss+sentinel://127.0.0.1:{ports[1]}/main/3?sentinel_password=pw'
    job = fleet.serve('--redis', url, '--redis-ca', certificate).api.job(**JOB)
    assert primary.command('-n', 3, 'EXISTS', '{coterie}:job:' + job['id']) == '1'


def test_a_wrong_name_password_or_address_stops_the_start(fleet):
    def refusal(port, rest):
        return cli.refusal('serve', '--listen', '127.0.0.1:0', '--data', fleet.data, '--redis',
                           f'redis+sentinel://127.0.0.1:{port}/{rest}', status=2)
    primary = fleet.redis()
    port = fleet.add(Sentinel(fleet, primary.port, password='pw')).port
    assert 'no primary by the name "other"' in refusal(port, 'other?sentinel_password=pw')
    assert 'sentinel_password' in refusal(port, 'main')
    assert 'password' in refusal(port, 'main?sentinel_password=wrong')
    assert "a Sentinel's" in refusal(primary.port, 'main')


def test_a_question_of_these_tests_outlasts_the_drop_of_clients_at_a_failover(fleet):
    redis = fleet.redis()
    with ThreadPoolExecutor() as threads:
        answer = threads.submit(redis.command, 'BLPOP', 'list', 30)
        until(lambda: 'blocked_clients:1' in redis.command('INFO', 'clients'))
        assert redis.command('CLIENT', 'KILL', 'TYPE', 'normal') == '1'
        redis.command('RPUSH', 'list', 'item')
        assert answer.result() == 'list\nitem'
