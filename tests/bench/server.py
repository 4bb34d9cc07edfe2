"""A real `coterie serve` on a free loopback port, for the parts that time the service."""
import contextlib
import http.client
import json
import socket
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from bench import Json, Settings, Word

WAIT = 'wait=300'


@dataclass
class Server:
    port: int
    data: Path
    process: 'subprocess.Popen[bytes]'

    def url(self, path: str) -> str:
        return f'http://127.0.0.1:{self.port}{path}'

    def send(self, method: str, path: str, body: Path | Json = None) -> Json:
        """A path is sent as the file, and anything else as JSON."""
        with contextlib.closing(http.client.HTTPConnection(
                '127.0.0.1', self.port, blocksize=1 << 20)) as connection:
            if isinstance(body, Path):
                with body.open('rb') as file:
                    connection.request(method, path, file,
                                       {'Content-Length': str(body.stat().st_size)})
            else:
                connection.request(method, path, body and json.dumps(body),
                                   {'Content-Type': 'application/json'})
            reply = connection.getresponse()
            content = reply.read()
        if reply.status >= 300:
            raise RuntimeError(f'{method} {path}: {content.decode()}')
        return json.loads(content) if content else None

    def upload(self, file: Path, query: str = '') -> str:
        return str(self.send('POST', f'/v1/graphs?{WAIT}&{query}', file)['id'])

    def job(self, analysis: str, graph: str, params: dict[str, object]) -> Json:
        request = {'analysis': analysis, 'graph': graph, 'params': params}
        job = self.send('POST', f'/v1/jobs?{WAIT}', request)
        while job['status'] in ('queued', 'running'):
            job = self.send('GET', f'/v1/jobs/{job["id"]}?{WAIT}')
        return job

    def timed_job(self, analysis: str, graph: str, params: dict[str, object]) -> Json:
        """A job whose tables are deleted at once, so that repeats do not fill the disk."""
        job = self.job(analysis, graph, params)
        self.send('DELETE', f'/v1/jobs/{job["id"]}')
        return job


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(('127.0.0.1', 0))
        return int(probe.getsockname()[1])


def wait_until_ready(server: Server) -> None:
    for _ in range(200):
        with contextlib.suppress(OSError, RuntimeError):
            server.send('GET', '/readyz')
            return
        time.sleep(0.05)
    raise RuntimeError('coterie serve did not become ready')


@contextlib.contextmanager
def serve(settings: Settings, *flags: Word) -> Iterator[Server]:
    port = free_port()
    with tempfile.TemporaryDirectory(dir=settings.scratch) as data, subprocess.Popen(
            [str(word) for word in (settings.program, 'serve', '--listen', f'127.0.0.1:{port}',
                                    '--data', data, '--threads', settings.threads, *flags)],
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            server = Server(port, Path(data), process)
            wait_until_ready(server)
            yield server
        finally:
            process.terminate()
