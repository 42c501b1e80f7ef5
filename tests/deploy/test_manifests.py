"""What the container files promise. No engine runs them here."""

import os
import re
import subprocess

import pytest
import yaml

import hfsbench
from tests.deploy.jobs import DEPLOY, ON_LOOPBACK

COMPOSE, JOB, CLAIM = (yaml.safe_load((DEPLOY / f"{n}.yaml").read_text()) for n in ("compose", "rayjob", "storage"))
CLUSTER = JOB["spec"]["rayClusterSpec"]


def test_compose_demands_a_token_and_publishes_no_port():
    for service in COMPOSE["services"].values():
        assert service["environment"]["RAY_AUTH_MODE"] == "token"
        assert service["environment"]["RAY_AUTH_TOKEN"].startswith("${RAY_AUTH_TOKEN:?")
        assert not {"ports", "network_mode"} & service.keys()
        assert all(COMPOSE["networks"][name]["internal"] for name in service["networks"])


def test_ray_knows_every_option_in_compose():
    from ray.scripts.scripts import start

    known = {name for parameter in start.params for name in parameter.opts}
    for service in COMPOSE["services"].values():
        assert {word.partition("=")[0] for word in service["command"][2:]} <= known


def test_the_ray_job_has_a_token_and_no_public_service():
    assert CLUSTER["authOptions"] == {"mode": "token"}
    assert CLUSTER["headGroupSpec"]["serviceType"] == "ClusterIP"


def test_the_ray_job_writes_to_the_lasting_claim():
    pod = CLUSTER["headGroupSpec"]["template"]["spec"]
    (volume,) = (each for each in pod["volumes"] if "persistentVolumeClaim" in each)
    (mount,) = (each for each in pod["containers"][0]["volumeMounts"] if each["name"] == volume["name"])
    assert volume["persistentVolumeClaim"]["claimName"] == CLAIM["metadata"]["name"]
    assert f"--out {mount['mountPath']}/" in JOB["spec"]["entrypoint"]


def test_all_files_name_the_same_versions():
    text = "".join(file.read_text() for file in DEPLOY.iterdir())
    assert set(re.findall(r"hfsbench:(\d[\d.]*)", text)) == {hfsbench.__version__}
    assert f"ARG RAY_VERSION={CLUSTER['rayVersion']}\n" in text


def test_all_that_the_image_copies_is_in_its_build_context():
    sources = re.findall(r"^COPY (.*) \S+$", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    copied = set(" ".join(sources).split())
    assert copied == set(re.findall(r"^!(.*)", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.MULTILINE))
    assert f"deploy/{JOB['spec']['entrypoint'].split()[0]}" in copied


@pytest.mark.parametrize(("suites", "status"), [("", 0), ("no-such-suite", 2)])
def test_the_image_fetches_the_suites_that_it_is_given_or_is_not_built(suites, status):
    (line,) = re.findall(r"^RUN (.*instances fetch.*)", (DEPLOY / "Dockerfile").read_text(), re.MULTILINE)
    ran = subprocess.run(["sh", "-c", line], env=os.environ | ON_LOOPBACK | {"SUITES": suites}, capture_output=True)
    assert (ran.returncode, suites.encode() in ran.stderr) == (status, True)
    assert "SUITES" in COMPOSE["services"]["head"]["build"]["args"]
