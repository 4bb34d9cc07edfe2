"""Runs the real program as a command."""
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get('COTERIE_PROGRAM', ROOT / 'build' / 'coterie')).resolve()
EXAMPLES = ROOT / 'api' / 'examples'


def call(*words, stdin=b'', env=None):
    """The finished process, whatever its status, with its output as text."""
    done = subprocess.run([PROGRAM, *map(str, words)], input=stdin, capture_output=True,
                          timeout=120, env={**os.environ, **(env or {})})
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done


def output(*words, **options):
    done = call(*words, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run(analysis, path, *words, **options):
    return json.loads(output('run', analysis, path, *words, '--json', **options))


def info(path, *words, **options):
    return json.loads(output('info', path, *words, '--json', **options))


def refusal(*words, status=1, **options):
    """The message of a command that must fail with this status and print no result."""
    done = call(*words, **options)
    assert (done.returncode, done.stdout) == (status, ''), done.stderr
    return done.stderr


def write_edges(path, edges):
    """Writes pairs of any labels as a CSV file, and returns its path."""
    def quoted(label):
        return '"' + str(label).replace('"', '""') + '"'
    rows = ''.join(f'{quoted(a)},{quoted(b)}\n' for a, b in edges)
    path.write_bytes(('source,target\n' + rows).encode())
    return path
