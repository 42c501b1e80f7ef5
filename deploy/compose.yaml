# A head and workers on one machine. docs/deploy.md has the commands.
name: hfsbench

x-node: &node
  image: hfsbench:0.2.0
  environment:
    RAY_AUTH_MODE: token
    RAY_AUTH_TOKEN: ${RAY_AUTH_TOKEN:?set it to the output of openssl rand -hex 32}
  init: true
  networks: [cluster]
  restart: unless-stopped
  shm_size: 1gb

services:
  head:
    <<: *node
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        SUITES: ${SUITES:-}
    # The driver runs in this container, so it takes no runs.
    command:
      - ray
      - start
      - --head
      - --port=6379
      - --num-cpus=0
      - --include-dashboard=false
      - --object-store-memory=500000000
      - --block
    healthcheck:
      test: [CMD, ray, status, "--address=head:6379"]
      interval: 30s
      timeout: 20s
      start_period: 60s
    volumes:
      - type: bind
        source: ${EXPERIMENT_FOLDER:?set it to the absolute path of the folder with your experiment}
        target: /experiment
        read_only: true
      - type: volume
        source: results
        target: /results

  # Workers mount nothing: instances and algorithms are sent to them.
  worker:
    <<: *node
    command:
      - ray
      - start
      - --address=head:6379
      - --num-cpus=${WORKER_CPUS:-2}
      - --object-store-memory=500000000
      - --block
    depends_on:
      head:
        condition: service_healthy
    deploy:
      replicas: ${WORKERS:-2}
    pull_policy: never

# No port is published, and the containers have no route out.
networks:
  cluster:
    internal: true

volumes:
  results:
