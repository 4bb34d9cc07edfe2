"""Writes a YAML file as JSON: yaml_to_json.py SOURCE TARGET."""
import json
import sys
from pathlib import Path

import yaml

source, target = map(Path, sys.argv[1:])
document = yaml.safe_load(source.read_text(encoding='utf-8'))
target.write_text(json.dumps(document, separators=(',', ':')) + '\n', encoding='utf-8')
