# Put SECRET_KEY, POSTGRES_PASSWORD and SITE_URL in a file named .env beside this one: see docs/install.md.
# Write a password there in single quotes, or Compose takes a $ in it for a variable.
name: wardroster

x-app: &app
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    SITE_URL: ${SITE_URL:?set SITE_URL in .env}
    DATABASE_URL: postgres://wardroster@postgres:5432/wardroster
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    BROKER_URL: redis://redis:6379/0
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-}
    CSRF_TRUSTED_ORIGINS: ${CSRF_TRUSTED_ORIGINS:-}
    PROXY_COUNT: ${PROXY_COUNT:-}
    WARDROSTER_SILENCE_SECONDS: ${WARDROSTER_SILENCE_SECONDS:-}
    SOLVE_MEMORY: ${SOLVE_MEMORY:-}
    EMAIL_HOST: ${EMAIL_HOST:-}
    EMAIL_PORT: ${EMAIL_PORT:-}
    EMAIL_USER: ${EMAIL_USER:-}
    EMAIL_PASSWORD: ${EMAIL_PASSWORD:-}
    EMAIL_PLAIN: ${EMAIL_PLAIN:-}
    EMAIL_IMPLICIT_TLS: ${EMAIL_IMPLICIT_TLS:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    PUSH_SERVICES: ${PUSH_SERVICES:-}
    OIDC_ISSUER: ${OIDC_ISSUER:-}
    OIDC_CLIENT_ID: ${OIDC_CLIENT_ID:-}
    OIDC_CLIENT_SECRET: ${OIDC_CLIENT_SECRET:-}
    OIDC_SECRET_IN_BODY: ${OIDC_SECRET_IN_BODY:-}
    OIDC_NAME: ${OIDC_NAME:-}
    OIDC_PROMPT: ${OIDC_PROMPT:-}
    OIDC_REUSE_SESSION: ${OIDC_REUSE_SESSION:-}

x-after-web: &after-web
  <<: *app
  depends_on:
    web: { condition: service_healthy }

x-solving: &solving
  <<: *after-web
  mem_limit: ${WORKER_MEMORY:-4g}  # so that a heavy solve cannot starve the database
  volumes:
    # Where running solves see each other, and so divide the machine's cores.
    - cores:/tmp/wardroster-cores-10001

x-every-minute: &every-minute
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  # Brings the database up to date as it starts.
  web:
    <<: *app
    command: wardroster web --host 0.0.0.0 --port 8000
    ports:
      - "${PUBLISH:-127.0.0.1:8000}:8000"
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      # Past any proxy, which Docker may put into the environment.
      test: ["CMD", "python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 5s
      timeout: 10s
      start_period: 300s

  # `--scale worker=4` makes four rosters at once. Each also answers nurses' questions, in a second process.
  worker:
    <<: *solving
    command: wardroster worker
    cpu_shares: 128  # an eighth of the others', so that pages come first
    healthcheck:
      <<: *every-minute
      test: ["CMD", "wardroster", "health", "rosters"]

  # A repair must not wait behind a month's solve.
  questions:
    <<: *solving
    command: wardroster worker --queue questions
    healthcheck:
      <<: *every-minute
      test: ["CMD", "wardroster", "health", "questions"]

  scheduler:
    <<: *after-web
    command: wardroster scheduler
    healthcheck:
      <<: *every-minute
      test: ["CMD", "wardroster", "health", "scheduler"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    # Its log would otherwise quote the rows of a statement that fails.
    command: postgres -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: wardroster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "wardroster"]
      interval: 5s
      start_period: 300s  # the first start makes the database, and one after a power cut recovers it

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - queue:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      start_period: 60s

volumes:
  cores:
  database:
  queue:
