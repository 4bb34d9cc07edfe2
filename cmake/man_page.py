"""Writes the manual page from the program's own help: man_page.py PROGRAM OUTPUT"""
import re
import subprocess
import sys
from pathlib import Path

ENTRY = re.compile(r'  (\S+(?: \S+)?)(?: {2,}(.*))?')
ENDING = r'''.SH EXIT STATUS
0 when done, 1 for bad input or a failure, and 2 for bad usage.
.SH ENVIRONMENT
Each flag of \fBserve\fR and \fBworker\fR is also a variable: \-\-max\-upload is COTERIE_MAX_UPLOAD.
COTERIE_INSTRUCTION_SET (portable, avx2 or avx512) caps the instructions used, and TMPDIR names the
folder for scratch files.
.SH SEE ALSO
The manual in /usr/share/doc/coterie, and /openapi.json on a running service.
'''


def escaped(text: str) -> str:
    return r'\&' + text.replace('\\', r'\e').replace('-', r'\-')


def as_roff(help_text: str) -> list[str]:
    lines = []
    for line in help_text.splitlines():
        if entry := ENTRY.fullmatch(line):
            lines += ['.TP', rf'\fB{escaped(entry[1])}\fR']
            lines += [escaped(entry[2])] if entry[2] else []
        else:
            lines.append(escaped(line.strip()) if line else '.PP')
    return lines


def terms(help_text: str) -> list[str]:
    """The commands or analyses that a help text lists."""
    return re.findall(r'^  ([a-z][a-z-]*)\b', help_text, re.MULTILINE)


def manual(program: str) -> str:
    def ask(*words: str) -> str:
        return subprocess.run([program, *words], capture_output=True, text=True, check=True).stdout
    lines = [f'.TH COTERIE 1 "" "{ask("--version").strip()}"', '.SH NAME',
             r'coterie \- find the tightly knit groups in a network',
             '.SH DESCRIPTION', *as_roff(ask('--help'))]
    for command in terms(ask('--help')):
        lines += [f'.SH COTERIE {command.upper()}', *as_roff(ask(command, '--help'))]
    lines.append('.SH ANALYSES')
    for analysis in terms(ask('run', '--help')):
        own_part = ask('run', analysis, '--help').split('\n\n', 1)[1].split('\nRead options:')[0]
        lines += [f'.SS {escaped(analysis)}', *as_roff(own_part)]
    return '\n'.join(lines) + '\n' + ENDING


if __name__ == '__main__':
    Path(sys.argv[2]).write_text(manual(sys.argv[1]))
