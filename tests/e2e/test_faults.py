"""Each fault of docs/reliability.md, on real processes."""
import os
import resource
import signal
from pathlib import Path

import pytest

import cli
from client import ok, refused, until
from family import children, only_child, session
from samples import ENDLESS, TRIANGLE, count_triangles, edge_list, random_edges

EDGES = random_edges(2, 60, 0.3)
# A job that runs for as long as it is allowed to, and then succeeds with a table.
BRIEF = {**ENDLESS, 'params': {'tables': 'vertices'}, 'time_limit': 1}
QUICK = ('--lease', 0.5, '--threads', 1)


def attempt_is_running(api, job, number):
    now = api.wait(job, 0)
    return (now['status'], now['attempts']) == ('running', number) and now['progress']['found']


def start_job(api, request):
    job = api.submit(**request)
    until(lambda: attempt_is_running(api, job, 1))
    return job


def next_job_runs(api):
    return api.job('triangles', edges=TRIANGLE)['summary']['triangles'] == 1


def test_a_killed_workers_job_is_taken_over(fleet):
    fleet.redis()
    api = fleet.serve('--workers', 0).api
    first = fleet.worker(*QUICK)
    job = start_job(api, BRIEF)
    first.signal(signal.SIGKILL)
    until(lambda: not session(first))
    second = fleet.worker(*QUICK)
    job = api.wait(job)
    assert (job['status'], job['attempts']) == ('succeeded', 2)
    assert [line['job_id'] for line in second.logged('lease_expired')] == [job['id']]
    until(lambda: len(fleet.stored_files()) == 2)


def test_a_frozen_worker_cannot_publish_when_it_wakes(fleet):
    fleet.redis()
    api = fleet.serve('--workers', 0).api
    frozen = fleet.worker(*QUICK)
    job = start_job(api, BRIEF)
    frozen.signal(signal.SIGSTOP)
    other = fleet.worker(*QUICK)
    published = api.wait(job)
    assert (published['status'], published['attempts']) == ('succeeded', 2)
    assert other.stop() == 0

    frozen.thaw()
    assert api.job('triangles', graph=job['graph'], params={'tables': 'none'})['attempts'] == 1
    assert api.wait(job) == published
    until(lambda: len(fleet.stored_files()) == 2)


def test_a_child_that_keeps_crashing_fails_with_the_signals_name(fleet):
    server = fleet.serve('--max-attempts', 2, '--threads', 1)
    worker, job = only_child(server.pid), server.api.submit(**ENDLESS)
    for attempt in (1, 2):
        until(lambda: attempt_is_running(server.api, job, attempt))
        os.kill(only_child(worker), signal.SIGUSR1)
    job = server.api.wait(job)
    assert (job['status'], job['attempts'], job['error']['code']) == ('failed', 2, 'crashed')
    assert 'SIGUSR1' in job['error']['detail']
    assert next_job_runs(server.api)


def test_a_job_that_came_with_its_file_is_retried_and_cancelled_like_any_other(fleet):
    server = fleet.serve('--threads', 1)
    api, worker = server.api, only_child(server.pid)
    reader = only_child(worker)
    job = ok(api.post('/v1/jobs', files={'file': edge_list(ENDLESS['edges'])},
                      data={'analysis': 'cliques', 'tables': 'vertices'}))
    until(lambda: attempt_is_running(api, job, 1))
    assert ok(api.get(f'/v1/graphs/{job["graph"]}'))['status'] == 'ready'
    os.kill(reader, signal.SIGKILL)
    until(lambda: attempt_is_running(api, job, 2))
    ok(api.post(f'/v1/jobs/{job["id"]}/cancel'))
    until(lambda: len(fleet.stored_files()) == 1)


def test_a_frozen_child_is_replaced(fleet):
    server = fleet.serve(*QUICK)
    job = start_job(server.api, ENDLESS)
    os.kill(only_child(only_child(server.pid)), signal.SIGSTOP)
    until(lambda: attempt_is_running(server.api, job, 2))


def test_the_death_of_an_idle_child_costs_no_attempt(fleet):
    server = fleet.serve()
    worker = only_child(server.pid)
    idle = only_child(worker)
    os.kill(idle, signal.SIGKILL)
    until(lambda: idle not in children(worker))
    assert server.api.job('triangles', edges=TRIANGLE)['attempts'] == 1


def test_passing_the_memory_limit_fails_with_advice_and_is_not_retried(fleet):
    redis = fleet.redis()
    api = fleet.serve('--workers', 0).api
    roomy = fleet.worker()
    graph = api.graph(edge_list((n, n + 1) for n in range(1_000_000)))
    assert roomy.stop() == 0
    options = os.environ.get('ASAN_OPTIONS', '') + ':allocator_may_return_null=1'
    fleet.worker('--memory-limit', '3M', '--threads', 1, env={'ASAN_OPTIONS': options})
    job = api.wait(api.submit('triangle-centrality', graph=graph['id']))
    assert (job['status'], job['attempts']) == ('failed', 1)
    assert job['error']['code'] == 'out_of_memory' and '--memory-limit' in job['error']['detail']
    assert redis.command('HGET', '{coterie}:counters', 'retries') == ''
    until(lambda: len(fleet.stored_files()) == 1)


@pytest.mark.parametrize('fault', ['kill', 'freeze'])
def test_everything_resumes_when_redis_returns(fleet, fault):
    redis = fleet.redis()
    api = fleet.serve('--workers', 2, *QUICK).api
    job = start_job(api, BRIEF)
    getattr(redis, fault)()
    refused(api.get(f'/v1/jobs/{job["id"]}'), 503, 'unavailable')
    if fault == 'kill':
        assert (api.get('/readyz').status_code, api.get('/healthz').status_code) == (503, 200)
        reply = api.post('/v1/jobs', json={'analysis': 'cores', 'edges': EDGES})
        refused(reply, 503, 'unavailable')
        redis.start()
    redis.thaw()
    job = api.wait(job)
    assert (job['status'], job['attempts']) == ('succeeded', 1)
    until(lambda: len(fleet.stored_files()) == 2)
    assert api.get('/readyz').status_code == 200 and next_job_runs(api)


def test_serve_and_workers_may_start_before_redis(fleet):
    redis = fleet.redis()
    redis.stop()
    api = fleet.serve().api
    assert api.get('/readyz').status_code == 503
    redis.start()
    assert next_job_runs(api)


@pytest.mark.parametrize('name', ['coterie', 'redis-server'])
def test_serve_restarts_its_own_worker_and_redis(fleet, name):
    server = fleet.serve(*QUICK)
    job = start_job(server.api, BRIEF)
    victim = only_child(server.pid, name)
    os.kill(victim, signal.SIGKILL)
    only_child(server.pid, name, other_than=[victim])
    until(lambda: server.api.get('/readyz').status_code == 200)
    assert server.api.wait(job)['status'] == 'succeeded'


@pytest.mark.parametrize('ending', ['terminate', 'interrupt', 'kill'])
def test_serve_leaves_no_process_and_loses_no_job(fleet, ending):
    fleet.data = fleet.directory / ('deep' * 40)
    server = fleet.serve(*QUICK)
    running = start_job(server.api, ENDLESS)
    queued = server.api.submit('triangles', edges=EDGES)
    if ending == 'interrupt':
        server.signal_group(signal.SIGINT)
    else:
        server.signal(signal.SIGKILL if ending == 'kill' else signal.SIGTERM)
    assert server.popen.wait(30) == (-signal.SIGKILL if ending == 'kill' else 0)
    until(lambda: not session(server))

    api = fleet.serve('--workers', 0).api
    if ending != 'kill':
        handed_back = api.wait(running, 0)
        assert (handed_back['status'], handed_back['attempts']) == ('queued', 0)
    ok(api.post(f'/v1/jobs/{running["id"]}/cancel'))
    fleet.worker('--redis', f'unix://{fleet.data}/redis/redis.sock')
    assert api.wait(queued)['summary']['triangles'] == count_triangles(EDGES)


def test_with_stop_grace_a_worker_finishes_its_job_and_takes_no_other(fleet):
    fleet.redis()
    api = fleet.serve('--workers', 0).api
    worker = fleet.worker('--stop-grace', '1h', '--threads', 1)
    running, queued = start_job(api, {**BRIEF, 'time_limit': 2}), api.submit(**ENDLESS)
    assert worker.stop() == 0
    assert [api.wait(job, 0)['status'] for job in (running, queued)] == ['succeeded', 'queued']


def test_a_full_disk_gives_a_clear_error_and_leaves_no_litter(fleet):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))
    fleet.redis()
    api = fleet.serve(preexec_fn=small_disk).api
    for rows in (40_000, 10_000):  # too much to upload, and too much to store as a graph
        reply = api.post('/v1/graphs?wait=60', data=edge_list((n, n + 1) for n in range(rows)))
        refused(reply, 507, 'disk_full', 'disk is full')
    until(lambda: fleet.stored_files() == [])
    job = api.wait(api.submit('cliques', edges=ENDLESS['edges']))
    assert (job['error']['code'], job['attempts']) == ('disk_full', 1)
    until(lambda: len(fleet.stored_files()) == 1)
    assert next_job_runs(api)


@pytest.mark.parametrize('damage', ['flip', 'cut', 'remove'])
def test_a_damaged_file_gives_a_clear_error(fleet, damage):
    def spoil(suffix):
        path, = (Path(name) for name in fleet.stored_files() if name.endswith(suffix))
        content = bytearray(path.read_bytes())
        content[len(content) // 2] ^= 1
        if damage == 'remove':
            path.unlink()
        else:
            path.write_bytes(content if damage == 'flip' else content[:len(content) // 2])
    api = fleet.serve().api
    job = api.job('triangles', edges=EDGES)
    spoil('.table')
    refused(api.get(job['tables']['vertices']['url']), 500, 'damaged_file')
    spoil('.graph')
    again = api.wait(api.submit('triangles', graph=job['graph']))
    assert (again['error']['code'], again['attempts']) == ('damaged_file', 1)
    ok(api.delete(f'/v1/jobs/{job["id"]}'))
    ok(api.delete(f'/v1/graphs/{job["graph"]}'))
    until(lambda: fleet.stored_files() == [])


def test_a_redis_url_takes_a_password_a_database_and_a_socket(fleet):
    socket = fleet.directory / 'r.sock'
    redis = fleet.redis('--unixsocket', socket, password='s3cret')
    server = fleet.serve('--redis', redis.url + '/5', '--workers', 1)
    job = start_job(server.api, ENDLESS)
    fleet.worker('--redis', f'unix://:s3cret@{socket}?db=5')
    assert next_job_runs(server.api)
    assert redis.command('DBSIZE') == '0'
    assert redis.command('-n', 5, 'EXISTS', '{coterie}:job:' + job['id']) == '1'

    worker = only_child(server.pid)
    for path in (f'{worker}/cmdline', f'{only_child(worker)}/environ'):
        assert b's3cret' not in Path('/proc', path).read_bytes()
    assert 's3cret' not in server.log()


def test_a_bad_setting_stops_the_start_and_is_named(fleet):
    def refusal(*flags, status=2):
        return cli.refusal('worker', '--data', fleet.data, '--redis', redis.url, *flags,
                           status=status)
    redis = fleet.redis(password='s3cret')
    fleet.serve('--workers', 0)
    (fleet.directory / 'file').touch()
    assert 'is not the one that' in refusal('--data', fleet.directory / 'elsewhere', status=1)
    assert '--data' in refusal('--data', fleet.directory / 'file' / 'below', status=1)
    assert '--url-ca-file' in refusal('--url-ca-file', fleet.directory / 'missing', status=1)
    assert 'password' in refusal('--redis', redis.url.replace('s3cret', 'wrong'))
    assert 'password' in refusal('--redis', redis.url.replace(':s3cret@', ''))
    assert 'database' in refusal('--redis', redis.url + '/99')
    assert '--redis' in refusal('--redis', 'localhost')
    assert '--lease' in refusal('--lease', 'soon')
    assert '--allow-url-networks' in refusal('--allow-url-networks', 'everything')
    assert '--redis' in cli.refusal('worker', status=2)


def test_serve_says_why_it_cannot_run_its_own_redis(fleet):
    words = 'serve', '--listen', '127.0.0.1:0', '--data', fleet.data
    bare = {'PATH': str(fleet.directory)}
    assert 'no redis-server on PATH' in cli.refusal(*words, env=bare, status=2)
    fleet.serve('--workers', 0)
    assert 'Another coterie serve' in cli.refusal(*words, status=2)


def test_a_redis_that_can_lose_jobs_gets_a_warning(fleet):
    fleet.redis('--appendfsync', 'everysec')
    warnings = fleet.serve('--workers', 0).logged('redis_not_durable')
    assert ['appendfsync always' in line['message'] for line in warnings] == [True]
