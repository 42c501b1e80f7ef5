"""Where compiled code and downloads are kept: never in the install folder, which may be read-only."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return Path(os.environ.get("HFSBENCH_CACHE") or platformdirs.user_cache_path("hfsbench"))
