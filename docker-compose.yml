# Needs three secrets, in the environment or in .env: see docs/operations.md.
#   Back up: docker compose run --rm -T api cyclecut backup - > cyclecut.backup
#   Restore: docker compose run --rm -T api cyclecut restore - < cyclecut.backup
name: cyclecut

x-database: &database
  CYCLECUT_DATABASE_URL: postgresql://cyclecut:${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 24}@postgres:5432/cyclecut

x-broker: &broker
  CYCLECUT_BROKER_URL: redis://:${REDIS_PASSWORD:?set it to the output of openssl rand -hex 24}@redis:6379/0

x-data: &data
  - ${CYCLECUT_DATA_DIR:-./data}:/data:ro

x-checks: &checks
  interval: 15s
  timeout: 15s
  retries: 4
  start_period: 30s

x-cyclecut: &cyclecut
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: cyclecut
      POSTGRES_DB: cyclecut
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to the output of openssl rand -hex 24}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *checks
      # Over TCP: while it sets itself up, the server answers on its unix socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, cyclecut]
      interval: 5s

  # Saves nothing: the database holds the truth, and workers publish again what is lost.
  redis:
    image: redis:7
    restart: unless-stopped
    command:
      - redis-server
      - --save
      - ""
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?set it to the output of openssl rand -hex 24}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it to the output of openssl rand -hex 24}
    healthcheck:
      <<: *checks
      test: [CMD, redis-cli, -e, -p, "6379", ping]
      interval: 5s

  api:
    <<: *cyclecut
    command: [cyclecut, serve, --host, 0.0.0.0, --port, "8000", --workers, "0", --no-scheduler]
    environment:
      <<: [*database, *broker]
      CYCLECUT_DATA_DIR: /data
      CYCLECUT_TOKEN: ${CYCLECUT_TOKEN:?set it to the output of openssl rand -hex 24}
      CYCLECUT_MAX_MEMORY_LIMIT: ${CYCLECUT_MAX_MEMORY_LIMIT:-}
      CYCLECUT_READ_TOKEN: ${CYCLECUT_READ_TOKEN:-}
    ports:
      - 127.0.0.1:${CYCLECUT_PORT:-8000}:8000
    volumes: *data
    healthcheck:
      <<: *checks
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get("http://127.0.0.1:8000/readyz", timeout=12, trust_env=False).raise_for_status()

  scheduler:
    <<: *cyclecut
    command: [cyclecut, scheduler]
    environment:
      <<: *database
      CYCLECUT_DATA_DIR: /data
    volumes: *data
    healthcheck:
      <<: *checks
      test: [CMD, cyclecut, scheduler, --check]

  # No disk and no port, so that `--scale worker=N` works.
  worker:
    <<: *cyclecut
    command: [cyclecut, worker, --workers, "${CYCLECUT_WORKER_PROCESSES:-2}"]
    environment:
      <<: [*database, *broker]
      CYCLECUT_MAX_MEMORY_LIMIT: ${CYCLECUT_MAX_MEMORY_LIMIT:-}
      CYCLECUT_RETENTION_DAYS: ${CYCLECUT_RETENTION_DAYS:-}
      CYCLECUT_WEBHOOK_URL: ${CYCLECUT_WEBHOOK_URL:-}
      CYCLECUT_WEBHOOK_SECRET: ${CYCLECUT_WEBHOOK_SECRET:-}
    healthcheck:
      <<: *checks
      test: [CMD, cyclecut, worker, --check]

volumes:
  database:
