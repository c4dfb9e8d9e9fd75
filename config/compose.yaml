# PostgreSQL and two daemons, for a proxy on this machine that does TLS. docs/guide/hosting.md has the steps.
name: tempodex

x-daemon: &daemon
  build:
    context: ..
    dockerfile: config/Dockerfile
  restart: unless-stopped
  depends_on:
    database:
      condition: service_healthy
  environment:
    TEMPODEX_DATABASE_URL: postgres://tempodex:${DATABASE_PASSWORD:?Set it in config/.env}@database:5432/tempodex
    TEMPODEX_SECRET_KEY: ${TEMPODEX_SECRET_KEY:?Set it in config/.env}
    TEMPODEX_METRICS_TOKEN: ${TEMPODEX_METRICS_TOKEN:-}
  # For the files that `backup` writes.
  volumes:
    - home:/home/node/tempodex
  configs:
    - source: machine
      target: /home/node/tempodex/config.yaml

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: tempodex
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Set it in config/.env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tempodex]
      interval: 2s
      retries: 60
  first:
    <<: *daemon
    ports: ["127.0.0.1:5233:5233"]
  second:
    <<: *daemon
    ports: ["127.0.0.1:5234:5233"]

configs:
  machine:
    content: |
      timeZone: ${TIME_ZONE:-UTC}
      daemon:
        reverseProxy: true
        publicUrl: ${PUBLIC_URL:?Set it in config/.env}

volumes:
  database:
  home:
