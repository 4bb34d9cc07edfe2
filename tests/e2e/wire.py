"""HTTP on a bare socket, for requests that no library would send."""
import http.client
import json

import description


def head(method, path, headers=None):
    lines = {'Host': 'localhost', **(headers or {})}
    return (f'{method} {path} HTTP/1.1\r\n'
            + ''.join(f'{name}: {value}\r\n' for name, value in lines.items()) + '\r\n').encode()


def chunk(content):
    return b'%x\r\n%s\r\n' % (len(content), content)


def read_reply(connection):
    """The next reply, with its parsed body as `json`."""
    reply = http.client.HTTPResponse(connection)
    reply.begin()
    reply.json = json.loads(reply.read())
    return reply


def read_problem(connection):
    """The status and code of the next reply, which must be a problem."""
    reply = read_reply(connection)
    description.validate(reply.json, description.schema('Problem'))
    assert reply.headers['Content-Type'] == 'application/problem+json'
    return reply.status, reply.json['code']
