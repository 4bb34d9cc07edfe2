"""A client that validates every reply against the API description."""
import json
import time
from urllib.parse import urlsplit

import requests

import description


def until(condition, seconds=30):
    """Calls `condition` until it gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, f'still not so after {seconds} s'
        time.sleep(0.02)
    return outcome


def ok(reply, status=None):
    """The JSON of a reply that must have succeeded."""
    wanted = range(200, 300) if status is None else [status]
    assert reply.status_code in wanted, f'{reply.status_code}: {reply.text[:1000]}'
    return reply.json() if reply.content else None


def refused(reply, status, code, *words):
    """The problem of a reply that must have this status and code, and these words in its detail."""
    problem = reply.json()
    assert (reply.status_code, problem.get('code')) == (status, code), problem
    assert all(word in problem['detail'] for word in words), problem
    return problem


class Client:
    """Its methods take the options of requests. A path may have the prefix already, as links do."""

    def __init__(self, url, key=None, prefix=''):
        self.url, self.prefix = url, prefix
        self.headers = {'Authorization': f'Bearer {key}'} if key else {}

    def request(self, method, path, headers=None, **options):
        assert path.startswith('/') and not path.startswith('//'), f'{path} leaves the server'
        path = path.removeprefix(self.prefix)
        with requests.Session() as session:
            session.trust_env = False
            reply = session.request(method, self.url + self.prefix + path, allow_redirects=False,
                                    headers={**self.headers, **(headers or {})},
                                    **{'timeout': 90, **options})
        description.check_reply(method, urlsplit(path).path, reply)
        return reply

    def get(self, path, **options):
        return self.request('GET', path, **options)

    def post(self, path, **options):
        return self.request('POST', path, **options)

    def delete(self, path, **options):
        return self.request('DELETE', path, **options)

    def graph(self, source, /, **fields):
        """A ready graph, from the bytes of a file or from a list of pairs."""
        if isinstance(source, bytes):
            return ok(self.post('/v1/graphs', data=source, params={'wait': 60, **fields}), 201)
        return ok(self.post('/v1/graphs?wait=60', json={'edges': source, **fields}), 201)

    def submit(self, analysis, **members):
        """A job that has been accepted, and not waited for."""
        return ok(self.post('/v1/jobs', json={'analysis': analysis, **members}), 202)

    def job(self, analysis, **members):
        """A job that has succeeded."""
        return ok(self.post('/v1/jobs?wait=60', json={'analysis': analysis, **members}), 201)

    def wait(self, job, seconds=60):
        """The job once it has ended, or as it is after `seconds`."""
        return ok(self.get(f'/v1/jobs/{job["id"]}?wait={seconds}'))

    def wait_until_running(self, job):
        until(lambda: self.wait(job, 0)['status'] == 'running')

    def pages(self, link, member='items'):
        """Everything in a list or a table, by following `next`."""
        found = []
        while link:
            page = ok(self.get(link))
            found, link = found + page[member], page['next']
        return found

    def rows(self, job, table):
        return self.pages(job['tables'][table]['url'] + '?limit=10000', 'rows')

    def events(self, path):
        """Opens an event stream, and returns an iterator of its names and data."""
        reply = self.get(path, stream=True)
        assert reply.status_code == 200, reply.text
        return parse_events(reply)

    def metrics(self):
        """Each series of /metrics, with its labels as they are written, and its value."""
        lines = self.get('/metrics').text.splitlines()
        pairs = (line.rsplit(' ', 1) for line in lines if not line.startswith('#'))
        return {series: float(value) for series, value in pairs}


def parse_events(reply):
    with reply:
        name = None
        for line in reply.iter_lines(chunk_size=None):
            field, _, value = line.decode().partition(': ')
            if field == 'event':
                name = value
            elif field == 'data':
                data = json.loads(value)
                description.validate(data, description.schema(
                    'Problem' if name == 'problem' else 'Job'))
                yield name, data
