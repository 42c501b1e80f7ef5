"""Gives one order, and leaves the work to a grandchild in a session of its own, which notes its id in a file."""

import os
import sys
import time
from pathlib import Path

note, seconds = Path(sys.argv[1]), float(sys.argv[2])
print("order 0 2 1", flush=True)
finished, finishing = os.pipe()
if os.fork() == 0:
    os.setsid()
    if os.fork() == 0:
        note.with_suffix(".new").write_text(f"{os.getpid()} {Path.cwd()}")
        note.with_suffix(".new").rename(note)
        while time.process_time() < seconds:
            pass
        os.write(finishing, b"x")
        time.sleep(60)
    os._exit(0)
os.read(finished, 1)
