"""Every use of Ray's private parts. Any release may drop one, so each function says what happens then."""

import contextlib
import functools
import importlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hfsbench.platform.workers.messages import ClusterError

_NEEDLESS_SERVICES = ("start_api_server", "start_monitor", "start_log_monitor")
# A raylet must have its two agents, and waits for their ports unless it is given some. Only this Ray is known to take
# a process that does nothing but wait for the raylet's end.
_RAY_WITH_IDLE_AGENTS = "2.61."
_AGENTS = "--dashboard_agent_command", "--runtime_env_agent_command"
_PORTS = "--metrics-agent-port", "--metrics_export_port", "--runtime_env_agent_port", "--dashboard_agent_listen_port"
# These can give the workers an environment of their own, which an agent sets up.
_NEEDING_AGENTS = {"RAY_JOB_CONFIG_JSON_ENV_VAR", "RAY_RUNTIME_ENV_HOOK"}


def hold_to_loopback() -> None:
    """Refuses if Ray has lost the switch, since it would then listen on the machine's outward address."""
    constants: Any = _module("ray_constants")
    if not hasattr(constants, "ENABLE_RAY_CLUSTER"):
        raise ClusterError(f"Ray {_version()} cannot be kept from listening on the network. Install Ray 2.61")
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


def skip_agents() -> None:
    """They report metrics and set up environments, and take half of a start. If they cannot be skipped, they run."""
    services: Any = _module("services")
    is_known = _version().startswith(_RAY_WITH_IDLE_AGENTS) and hasattr(services, "start_ray_process")
    if is_known and not _NEEDING_AGENTS & os.environ.keys():
        services.start_ray_process = functools.partial(_start_without_agents, services.start_ray_process)


def _start_without_agents(start: Callable[..., Any], command: list[str], *arguments: Any, **options: Any) -> Any:
    if any(word.startswith(_AGENTS) for word in command):
        idle = subprocess.list2cmdline([sys.executable, "-I", "-S", Path(__file__).with_name("idle_agent.py")])
        # Of two values for a flag, the raylet takes the last.
        command = [*command, *(f"{agent}={idle}" for agent in _AGENTS), *(f"{port}=-1" for port in _PORTS)]
    return start(command, *arguments, **options)


def skip_serializers() -> None:
    """Those for Arrow and Pydantic, which we never send. If they cannot be skipped, both libraries are loaded."""
    with contextlib.suppress(ImportError):
        addons: Any = importlib.import_module("ray.util.serialization_addons")
        addons.apply = lambda *_, **__: None


def local_cluster() -> str:
    """What 'auto' stands for. Refuses if Ray cannot tell, since the address decides whether we stay on loopback."""
    try:
        return str(_module("services").get_ray_address_from_environment("auto", None))
    except ConnectionError:
        raise ClusterError("there is no Ray cluster on this machine for the address 'auto' to find") from None
    except (AttributeError, TypeError):
        raise ClusterError(f"with Ray {_version()}, give the address as HOST:PORT in place of 'auto'") from None


def _module(name: str) -> Any:
    with contextlib.suppress(ImportError):
        return importlib.import_module(f"ray._private.{name}")
    return None


def _version() -> str:
    return str(importlib.import_module("ray").__version__)
