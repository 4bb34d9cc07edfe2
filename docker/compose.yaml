# nginx in front of two API replicas, with workers, a durable Redis and a shared volume. With the
# profile "bucket", a MinIO holds the files and that volume only the cache.
# docs/deploying.md and docs/buckets.md have the steps.
x-coterie: &coterie
  image: coterie
  restart: unless-stopped
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]
  volumes: ["data:/data"]
  environment:
    COTERIE_REDIS: redis://redis
    COTERIE_DATA: ${COTERIE_COMPOSE_DATA:-/data}
    # These count only with a bucket.
    COTERIE_CACHE: /data/cache
    AWS_ENDPOINT_URL: ${COTERIE_COMPOSE_ENDPOINT:-}
    AWS_ACCESS_KEY_ID: coterie
    AWS_SECRET_ACCESS_KEY: ${COTERIE_BUCKET_SECRET:-}
  depends_on:
    redis: {condition: service_healthy}

x-api: &api
  <<: *coterie
  command: [serve, --workers, "0", --keys, /run/secrets/keys]
  secrets: [keys]
  stop_grace_period: 30s

services:
  nginx:
    image: nginx:stable
    restart: unless-stopped
    ports: ["${COTERIE_PUBLISH:-127.0.0.1:8080}:8080"]
    volumes: ["../deploy/nginx/coterie.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      api1: {condition: service_healthy}
      api2: {condition: service_healthy}

  api1:
    <<: *api
    build: {context: .., dockerfile: docker/Dockerfile}
  api2: *api

  worker:
    <<: *coterie
    command: [worker]
    # For each worker, such as 8g. With 0 each takes the whole machine's memory for its own.
    mem_limit: ${COTERIE_WORKER_MEMORY:-0}

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 30

  # The others wait some seconds for it, and are started again if that was too short.
  minio:
    profiles: [bucket]
    image: ${COTERIE_MINIO_IMAGE:-minio/minio:RELEASE.2025-01-20T14-49-07Z}
    restart: unless-stopped
    # A folder on its drive is a bucket.
    entrypoint: [sh, -c, "mkdir -p /data/coterie && exec minio server /data"]
    environment:
      MINIO_ROOT_USER: coterie
      MINIO_ROOT_PASSWORD: ${COTERIE_BUCKET_SECRET:-}
      MINIO_BROWSER: "off"
      MINIO_UPDATE: "off"
    volumes: ["bucket:/data"]

secrets:
  keys: {file: ./keys}

volumes:
  bucket: {}
  data: {}
  redis: {}
