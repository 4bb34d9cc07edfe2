"""Real nginx with the shipped configuration, in front of servers on loopback."""
import shutil
import socket

from cli import ROOT
from client import Client, until
from processes import Process, free_port

MAIN = '''daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
    client_body_temp_path spool; proxy_temp_path spool; fastcgi_temp_path spool;
    uwsgi_temp_path spool; scgi_temp_path spool;
    access_log off;
    include coterie.conf;
}
'''


class Proxy(Process):
    """Only the addresses and the log's path differ from deploy/nginx/coterie.conf."""

    def __init__(self, fleet, first, second):
        folder = fleet.directory / 'nginx'
        folder.mkdir()
        self.port = free_port()
        self.url = f'http://127.0.0.1:{self.port}'
        text = (ROOT / 'deploy' / 'nginx' / 'coterie.conf').read_text()
        for shipped, ours in (('api1:8080', f'127.0.0.1:{first.port}'),
                              ('api2:8080', f'127.0.0.1:{second.port}'),
                              ('listen 8080', f'listen 127.0.0.1:{self.port}'),
                              ('/var/log/nginx/', f'{folder}/')):
            assert shipped in text
            text = text.replace(shipped, ours)
        (folder / 'coterie.conf').write_text(text)
        (folder / 'nginx.conf').write_text(MAIN)
        super().__init__([shutil.which('nginx') or '/usr/sbin/nginx', '-p', folder, '-e', 'stderr',
                          '-c', folder / 'nginx.conf'], fleet.log_path('nginx'))

    def start(self):
        def listens():
            assert self.is_running(), self.log()
            with socket.socket() as probe:
                return probe.connect_ex(('127.0.0.1', self.port)) == 0
        super().start()
        until(listens)
        return self

    def client(self, key=None, prefix=''):
        return Client(self.url, key, prefix)
