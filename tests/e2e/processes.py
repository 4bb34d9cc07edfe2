"""Real serve, worker, redis-server and MinIO processes, on loopback.

With COTERIE_TEST_STORE=bucket every fleet keeps its files in a bucket, and `minio` must be on the
PATH. Tests that look into the data directory are then skipped.
"""
import atexit
import collections
import contextlib
import functools
import itertools
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path

from buckets import KEY_ID, SECRET, Bucket
from cli import PROGRAM
from client import Client, until

ON_BUCKET = os.environ.get('COTERIE_TEST_STORE') == 'bucket'
SANITIZER_REPORT = re.compile(r'^.*(ERROR: \w+Sanitizer|runtime error: )', re.MULTILINE)


def free_port():
    with socket.socket() as probe:
        probe.bind(('127.0.0.1', 0))
        return probe.getsockname()[1]


def clean_environment():
    """Without the settings of whoever runs the tests, which could lead to servers of theirs."""
    return {name: value for name, value in os.environ.items()
            if not name.startswith(('COTERIE_', 'AWS_', 'MINIO_'))
            and not name.lower().endswith('_proxy')}


def make_certificate(path, names='IP:127.0.0.1'):
    """A self-signed certificate, which is its own authority. Its key is in the same file."""
    subprocess.run(['openssl', 'req', '-x509', '-newkey', 'ec', '-pkeyopt',
                    'ec_paramgen_curve:prime256v1', '-nodes', '-subj', '/CN=test', '-addext',
                    'subjectAltName=' + names, '-keyout', path, '-out', path],
                   check=True, capture_output=True)
    return path


def tls_flags(certificate, port):
    """Has a Redis or a Sentinel speak TLS on this port."""
    return ['--tls-port', port, '--tls-cert-file', certificate, '--tls-key-file', certificate,
            '--tls-ca-cert-file', certificate, '--tls-auth-clients', 'no']


class Process:
    """One process in a session of its own, which can be ended and started again."""

    def __init__(self, words, log_path, env=None, **options):
        self.words, self.log_path, self.options = [str(word) for word in words], log_path, options
        self.env = {**clean_environment(), **(env or {})}
        self.popen, self.log_start = None, 0

    def start(self):
        with open(self.log_path, 'ab') as log:
            self.log_start = log.tell()
            self.popen = subprocess.Popen(self.words, stdin=subprocess.DEVNULL, stdout=log,
                                          stderr=log, env=self.env, start_new_session=True,
                                          **self.options)
        return self

    @property
    def pid(self):
        return self.popen.pid

    def is_running(self):
        return self.popen.poll() is None

    def log(self, start=0):
        """What it and its children have written, in all its runs."""
        return self.log_path.read_bytes()[start:].decode(errors='replace')

    def logged(self, event):
        """The JSON lines of the log that have this event."""
        lines = (json.loads(line) for line in self.log().split('\n')[:-1] if line.startswith('{'))
        return [line for line in lines if line['event'] == event]

    def wait_for_output(self, pattern):
        def search():
            alive, found = self.is_running(), re.search(pattern, self.log(self.log_start))
            assert found or alive, f'{self.words} has exited:\n{self.log()}'
            return found
        return until(search)

    def signal(self, number):
        """Signals this process alone."""
        self.popen.send_signal(number)

    def signal_group(self, number):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def freeze(self):
        self.signal_group(signal.SIGSTOP)

    def thaw(self):
        self.signal_group(signal.SIGCONT)

    def kill(self):
        """Kills it with its whole process group."""
        self.signal_group(signal.SIGKILL)
        self.popen.wait()

    def stop(self):
        """Asks it to stop, and returns its exit status."""
        self.signal(signal.SIGTERM)
        self.thaw()
        try:
            return self.popen.wait(40)
        finally:
            self.kill()


class Redis(Process):
    def __init__(self, directory, log_path, flags, password):
        directory.mkdir(exist_ok=True)
        self.port, self.password = free_port(), password
        self.url = f'redis://{f":{password}@" if password else ""}127.0.0.1:{self.port}'
        super().__init__(['redis-server', '--bind', '127.0.0.1', '--port', self.port,
                          '--dir', directory, '--save', '', '--appendonly', 'yes',
                          '--appendfsync', 'always', '--requirepass', password or '', *flags],
                         log_path)

    def start(self):
        super().start().wait_for_output('(?i)ready to accept connections')
        return self

    def command(self, *words):
        """What redis-cli prints. A Sentinel that changes a server's role drops its clients, so a
        command that loses its connection is sent once more."""
        env = {**os.environ, **({'REDISCLI_AUTH': self.password} if self.password else {})}
        for _ in range(2):
            done = subprocess.run(['redis-cli', '-p', str(self.port), *map(str, words)], env=env,
                                  capture_output=True, text=True, check=False)
            if not re.search('closed the connection|reset by peer|Broken pipe', done.stderr):
                break
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()


class Minio(Process):
    """A server that speaks S3, with one bucket."""
    BUCKET = 'graphs'

    def __init__(self, directory, log_path):
        (directory / 'drive' / self.BUCKET).mkdir(parents=True)
        self.port, self.numbers = free_port(), itertools.count(1)
        env = {'MINIO_ROOT_USER': KEY_ID, 'MINIO_ROOT_PASSWORD': SECRET, 'HOME': str(directory),
               'MINIO_BROWSER': 'off', 'MINIO_UPDATE': 'off'}
        super().__init__(['minio', 'server', '--address', f'127.0.0.1:{self.port}',
                          directory / 'drive'], log_path, env)

    def start(self):
        super().start().wait_for_output('API: ')
        return self

    def new_bucket(self):
        """A prefix that nothing has used, with letters that a signature has to encode."""
        return Bucket(self.port, self.BUCKET, f'test {next(self.numbers)}/é+&=%41~')


@functools.cache
def shared_minio():
    """One server for all the tests that leave it running."""
    directory = Path(tempfile.mkdtemp(prefix='coterie-minio-'))
    atexit.register(shutil.rmtree, directory)
    server = Minio(directory, directory / 'minio.log')
    atexit.register(server.kill)
    return server.start()


class Server(Process):
    """`coterie serve`. When it is started again it takes the port that it had."""

    def start(self):
        found = super().start().wait_for_output(r'Listening on (http://(\S+:(\d+)))\n')
        self.url, self.port = found[1], int(found[3])
        self.words[self.words.index('--listen') + 1] = found[2]
        self.api = self.client()
        return self

    def client(self, key=None, prefix=''):
        return Client(self.url, key, prefix)

    def connect(self):
        """A bare socket, for what no HTTP library would send."""
        return socket.create_connection(('127.0.0.1', self.port), timeout=30)


def skip_for_directory():
    raise unittest.SkipTest('it needs a data directory')


class ObjectKey(collections.UserString):
    """Stands where a test expects a path, and skips the test if it is opened as one."""

    def __fspath__(self):
        skip_for_directory()


class Fleet:
    """Starts processes around one store, and ends them all.

    Once `redis` has been called, servers and workers use that Redis; before, a server runs its own.
    Once `use_bucket` has been called, they keep their files there, and each has its own cache.
    Keyword options are `env` and those of subprocess.Popen.
    """

    def __init__(self, directory):
        self.directory, self.data, self.bucket = directory, directory / 'data', None
        self.processes, self.redis_flags, self.numbers = [], [], itertools.count(1)
        if ON_BUCKET:
            self.use_bucket()

    @property
    def data(self):
        """The data directory."""
        if ON_BUCKET:
            skip_for_directory()
        return self.data_directory

    @data.setter
    def data(self, path):
        self.data_directory = path

    def use_bucket(self, bucket=None):
        self.bucket = bucket or shared_minio().new_bucket()
        return self.bucket

    def log_path(self, kind):
        return self.directory / f'{kind}-{next(self.numbers)}.log'

    def add(self, process):
        self.processes.append(process)
        return process.start()

    def redis(self, *flags, password=None):
        log_path = self.log_path('redis')
        redis = self.add(Redis(log_path.with_suffix(''), log_path, flags, password))
        self.redis_flags = ['--redis', redis.url]
        return redis

    def minio(self):
        """A server of this fleet's own, for a test that stops it."""
        log_path = self.log_path('minio')
        server = self.add(Minio(log_path.with_suffix(''), log_path))
        self.use_bucket(server.new_bucket())
        return server

    def copy_to_bucket(self):
        """For a test that has unpacked a stored data directory."""
        subprocess.run([PROGRAM, 'copy', self.data_directory, self.bucket.location], check=True,
                       env={**clean_environment(), **self.bucket.env})

    def launch(self, kind, command, flags, env=None, **options):
        log_path = self.log_path(command[0])
        store_flags = ['--data', self.data_directory]
        if self.bucket:
            store_flags = ['--data', self.bucket.location, '--cache', log_path.with_suffix('')]
            env = {**self.bucket.env, **(env or {})}
            if not self.redis_flags:
                self.redis()
            if ON_BUCKET and self.data_directory.exists() and not self.bucket.sizes():
                self.copy_to_bucket()
        words = [PROGRAM, *command, *store_flags, *self.redis_flags, *flags]
        return self.add(kind(words, log_path, env, **options))

    def serve(self, *flags, **options):
        return self.launch(Server, ['serve', '--listen', '127.0.0.1:0'], flags, **options)

    def worker(self, *flags, **options):
        return self.launch(Process, ['worker'], flags, **options)

    def stored_files(self):
        """The files of every graph and job: their paths, or in a bucket their keys."""
        if self.bucket:
            keys = self.bucket.sizes().keys() - {'store.json', 'write-test'}
            return sorted(ObjectKey(f'{self.bucket.location}/{key}') if ON_BUCKET else key
                          for key in keys)
        return sorted(os.path.join(folder, name) for kind in ('graphs', 'jobs')
                      for folder, _, names in os.walk(self.data / kind) for name in names)

    def stored_bytes(self):
        if self.bucket:
            return sum(size for key, size in self.bucket.sizes().items() if key != 'store.json')
        return sum(map(os.path.getsize, self.stored_files()))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        """Fails if a process does not stop cleanly, or if a sanitizer has reported."""
        with contextlib.ExitStack() as stack:
            for process in self.processes:
                stack.callback(self.finish, process)

    @staticmethod
    def finish(process):
        status = process.stop() if process.is_running() else 0
        log = process.log()
        print(f'--- {process.log_path.name}\n{log[-4000:]}')
        report = SANITIZER_REPORT.search(log)
        assert not report, log[report.start():][:4000]
        assert status == 0, f'{process.words} stopped with status {status}'
