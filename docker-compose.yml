# Put SECRET_KEY and POSTGRES_PASSWORD in a .env file beside this one: see docs/install.md.
name: wardroster

x-app: &app
  build: .
  restart: unless-stopped
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    DATABASE_URL: postgres://wardroster:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/wardroster
    BROKER_URL: redis://redis:6379/0
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-localhost}
    CSRF_TRUSTED_ORIGINS: ${CSRF_TRUSTED_ORIGINS:-}
    SITE_URL: ${SITE_URL:-}
    EMAIL_HOST: ${EMAIL_HOST:-}
    EMAIL_PORT: ${EMAIL_PORT:-}
    EMAIL_USER: ${EMAIL_USER:-}
    EMAIL_PASSWORD: ${EMAIL_PASSWORD:-}
    EMAIL_PLAIN: ${EMAIL_PLAIN:-}
    EMAIL_FROM: ${EMAIL_FROM:-}

services:
  web:
    <<: *app
    command: wardroster serve --host 0.0.0.0 --port 8000 --workers 0
    ports:
      - "8000:8000"
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 5s
      start_period: 60s

  worker:
    <<: *app
    command: celery --app roster_site.celery worker --pool solo --loglevel warning
    depends_on:
      web: { condition: service_healthy }

  # A repair must not wait behind a month's solve.
  questions:
    <<: *app
    command: celery --app roster_site.celery worker --pool solo --loglevel warning --queues questions
    depends_on:
      web: { condition: service_healthy }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: wardroster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "wardroster"]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  database:
