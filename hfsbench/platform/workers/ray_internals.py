"""Every use of Ray's private parts. Any release may drop one, so each function says what happens then."""

import contextlib
import importlib
from typing import Any

from hfsbench.platform.workers.messages import ClusterError

_NEEDLESS_SERVICES = ("start_api_server", "start_monitor", "start_log_monitor")


def hold_to_loopback() -> None:
    """Refuses if Ray has lost the switch, since it would then listen on the machine's outward address."""
    constants: Any = _module("ray_constants")
    if not hasattr(constants, "ENABLE_RAY_CLUSTER"):
        raise ClusterError(f"{_this_ray()} cannot be kept from listening on the network. Install Ray 2.61")
    constants.ENABLE_RAY_CLUSTER = False


def skip_needless_services() -> None:
    """The dashboard, the autoscaler and the log relay. If they cannot be skipped, Ray starts more slowly."""
    # Without the dashboard's libraries, as on a plain installation, a node's agent takes half the time to start.
    if hasattr(utilities := _module("utils"), "get_dashboard_dependency_error"):
        utilities.get_dashboard_dependency_error = ImportError
    node = getattr(_module("node"), "Node", None)
    for name in _NEEDLESS_SERVICES:
        if hasattr(node, name):
            setattr(node, name, lambda *_, **__: None)


def local_cluster() -> str:
    """What 'auto' stands for. Refuses if Ray cannot tell, since the address decides whether we stay on loopback."""
    try:
        return str(_module("services").get_ray_address_from_environment("auto", None))
    except ConnectionError:
        raise ClusterError("there is no Ray cluster on this machine for the address 'auto' to find") from None
    except (AttributeError, TypeError):
        raise ClusterError(f"with {_this_ray()}, give the address as HOST:PORT in place of 'auto'") from None


def _module(name: str) -> Any:
    with contextlib.suppress(ImportError):
        return importlib.import_module(f"ray._private.{name}")
    return None


def _this_ray() -> str:
    return f"Ray {importlib.import_module('ray').__version__}"
