"""`python -m benchmarks [kernels] [commands] [bulk]` prints the table of docs/benchmarks.md."""

import os
import shutil
import sys
from contextlib import chdir
from tempfile import TemporaryDirectory

from benchmarks import bulk, commands, kernels

PARTS = {"commands": commands.run, "kernels": kernels.run, "bulk": bulk.run}

chosen = sys.argv[1:] or list(PARTS)
if not set(chosen) <= set(PARTS):
    sys.exit(f"Choose from {', '.join(PARTS)}.")
if "kernels" in chosen and not shutil.which("gp"):
    sys.exit("The kernels are compared with PARI/GP. Install it: apt-get install pari-gp.")
# An installed program runs from cached bytecode, and on none of the user's settings.
for name in ("PYTHONDONTWRITEBYTECODE", "MBELLDB_DB", "MBELLDB_PLUGINS"):
    os.environ.pop(name, None)

print("| Work | Ours | Peer | Result | Target |\n|---|---|---|---|---|")
with TemporaryDirectory() as folder, chdir(folder):
    for part in chosen:
        for line in PARTS[part]():
            print(line, flush=True)
