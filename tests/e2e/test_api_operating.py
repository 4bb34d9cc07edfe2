"""What an operator sees and sets: metrics, the request log, and a path prefix."""
import subprocess

import pytest

from client import ok, refused, until
from samples import TRIANGLE


def test_metrics_pass_promtool_and_follow_the_work(fleet):
    fleet.redis()
    api = fleet.serve('--workers', 0).api
    jobs = [api.submit('triangles', edges=TRIANGLE) for _ in range(3)]
    api.post(f'/v1/jobs/{jobs[0]["id"]}/cancel')
    api.get('/no/such"route')
    now = api.metrics()
    assert (now['coterie_queue_depth'], now['coterie_workers']) == (2, 0)
    assert now['coterie_queue_oldest_age_seconds'] > 0

    fleet.worker()
    assert [api.wait(job)['status'] for job in jobs] == ['cancelled', 'succeeded', 'succeeded']
    now, posts = api.metrics(), 'method="POST",route="/v1/jobs"'
    wanted = {'queue_depth': 0, 'workers': 1, 'redis_up': 1, 'retries_total': 0,
              'jobs_total{outcome="succeeded"}': 2, 'jobs_total{outcome="cancelled"}': 1,
              f'http_requests_total{{{posts},code="202"}}': 3,
              f'http_request_duration_seconds_bucket{{{posts},le="+Inf"}}': 3,
              'http_requests_total{method="other",route="other",code="404"}': 1}
    assert {name: now['coterie_' + name] for name in wanted} == wanted
    assert all(name.startswith('coterie_') for name in now)
    subprocess.run(['promtool', 'check', 'metrics'], input=api.get('/metrics').content, check=True)


def test_each_request_has_one_log_line_with_its_ids(shared_server):
    def lines(reply):
        return until(lambda: [line for line in shared_server.logged('request')
                              if line['request_id'] == reply.headers['X-Request-Id']])
    reply = shared_server.api.post('/v1/jobs?analysis=cores&wait=60', data=b'1 2\n',
                                   headers={'X-Request-Id': 'from-the-proxy'})
    job, [line] = ok(reply), lines(reply)
    wanted = {'request_id': 'from-the-proxy', 'method': 'POST', 'path': '/v1/jobs', 'status': 201,
              'job_id': job['id'], 'graph_id': job['graph'], 'bytes_in': 4,
              'bytes_out': len(reply.content), 'client': '127.0.0.1'}
    assert {name: line[name] for name in wanted} == wanted
    [line] = lines(shared_server.api.get(f'/v1/jobs/{job["id"]}/tables/none'))
    assert (line['status'], line['code'], line['job_id']) == (404, 'not_found', job['id'])


@pytest.mark.parametrize('flags, headers, kept', [
    (['--path-prefix', '/tools/coterie/'], {}, True),
    (['--path-prefix', '/tools/coterie'], {'X-Forwarded-Prefix': '/other'}, False),
    ([], {'X-Forwarded-Prefix': '/tools/coterie'}, False),
], ids=['flag', 'flag-and-a-proxy-that-strips', 'header'])
def test_every_link_has_the_prefix(fleet, tmp_path, flags, headers, kept):
    prefix = '/tools/coterie'
    (tmp_path / 'keys').write_text(f'ann {"a" * 32}\n')
    server = fleet.serve('--keys', tmp_path / 'keys', *flags)
    api, anyone = (server.client(key, prefix if kept else '') for key in ('a' * 32, None))
    api.headers.update(headers)

    def inside(link):
        assert link.startswith(prefix + '/v1/')
        return link.removeprefix(prefix)
    api.graph(TRIANGLE)
    reply = api.post('/v1/jobs?wait=60', json={'analysis': 'triangles', 'edges': TRIANGLE})
    table = ok(api.get(inside(reply.headers['Location'])))['tables']['vertices']['url']
    for first in (inside(table) + '?limit=2', '/v1/graphs?limit=1'):
        assert ok(api.get(inside(ok(api.get(first))['next'])))['next'] is None
    link = ok(api.post('/v1/links', json={'path': table + '.csv'}))['url']
    assert anyone.get(inside(link)).status_code == 200

    bare = server.api.get(prefix, headers=headers)
    assert (bare.status_code, bare.headers['Location']) == (308, prefix + '/')
    refused(server.api.get(prefix + 'x/healthz', headers=headers), 404, 'not_found')


def test_a_prefix_that_would_leave_the_site_is_ignored(api):
    reply = api.post('/v1/graphs', json={'edges': []},
                     headers={'X-Forwarded-Prefix': '//other.example'})
    assert reply.headers['Location'].startswith('/v1/graphs/')
