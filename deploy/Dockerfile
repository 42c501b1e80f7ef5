# One image for the head, the workers and the driver. From the project's root:
#   docker build --file deploy/Dockerfile --tag hfsbench:0.2.0 .
FROM python:3.11-slim-bookworm

# The health probes on Kubernetes call wget.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /usr/src/hfsbench
COPY pyproject.toml README.md LICENSE ./
COPY hfsbench hfsbench
# Keep this equal to rayVersion in rayjob.yaml.
ARG RAY_VERSION=2.61.0
# hadolint ignore=DL3013
RUN pip install --no-cache-dir ".[cluster]" "ray[default]==${RAY_VERSION}"
COPY deploy/kuberay-run /usr/local/bin/

# Without ray_bootstrap_config.yaml, a head asks the cloud metadata services who hosts it.
RUN useradd --create-home --uid 1000 hfsbench \
    && install --directory --owner hfsbench /results \
    && echo '{}' > /home/hfsbench/ray_bootstrap_config.yaml

ENV HFSBENCH_CACHE=/home/hfsbench/cache \
    RAY_AUTH_MODE=token \
    RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL=off
USER 1000
# Public suites to keep in the image, such as "ff2020 pra1440". A container may have no route out.
ARG SUITES=""
RUN for suite in ${SUITES}; do hfsbench instances fetch "${suite}" || exit; done
WORKDIR /results
CMD ["hfsbench", "--help"]
