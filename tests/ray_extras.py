"""The tests install `ray[default]`, and most users plain Ray, whose nodes start in half the time.

So the processes that the tests start find no extras, except where a test gives them `with_rays_extras()`.
"""

import os

_EXTRAS = ("aiohttp_cors", "grpc", "opencensus", "opentelemetry", "prometheus_client")
_IMPORT_PATH = os.environ.get("PYTHONPATH", "")


def hide_rays_extras(folder, patch):
    for name in _EXTRAS:
        (folder / f"{name}.py").write_text("raise ModuleNotFoundError(__name__, name=__name__)")
    patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)


def with_rays_extras():
    """Our environment, without any setting of Ray's."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    return inherited | {"PYTHONPATH": _IMPORT_PATH}
