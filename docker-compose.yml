# Put POSTGRES_PASSWORD in a file named .env, then: docker compose up --build
# docs/operations.md describes the other settings.
x-eia: &eia
  build: .
  user: "10001:10001"
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://eia@postgres:5432/eia
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    EIA_URL: ${EIA_URL:-http://127.0.0.1:${EIA_PORT:-8000}}
    EIA_TRUSTED_PROXY: ${EIA_TRUSTED_PROXY:-}
    EIA_SMTP_URL: ${EIA_SMTP_URL:-}
    EIA_MAIL_FROM: ${EIA_MAIL_FROM:-}
    EIA_WORKER_THREADS: ${EIA_WORKER_THREADS:-}
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *eia
    command: ["eia", "serve", "--no-worker", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:${EIA_PORT:-8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 15s
      start_period: 2m

  worker:
    <<: *eia
    command: ["eia", "worker"]
    deploy:
      replicas: ${EIA_WORKERS:-1}
    healthcheck:
      test: ["CMD", "eia", "health", "--worker"]
      interval: 1m
      timeout: 30s
      start_period: 3m

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: eia
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "eia"]
      interval: 5s
      retries: 12

  # Redis only wakes the workers. It holds nothing that must be kept.
  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
