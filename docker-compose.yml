# The distributed system on one machine, reachable from it alone. Put four random values in a .env file first:
#   for name in BROKER_PASSWORD DATABASE_PASSWORD STUDY_KEY QUOTE_KEY; do
#     echo "$name=$(openssl rand -hex 16)"
#   done > .env
# PUBLISH_KEY and READ_KEY are optional, for callers who may do less.
x-settings: &settings
  RATEWRIGHT_BROKER_URL: amqp://ratewright:${BROKER_PASSWORD:?set it in .env}@broker:5672
  RATEWRIGHT_BLOB_FOLDER: /data/blobs
  RATEWRIGHT_STUDY_KEYS: ${STUDY_KEY:?set it in .env}
  RATEWRIGHT_QUOTE_KEYS: ${QUOTE_KEY:?set it in .env}
  RATEWRIGHT_PUBLISH_KEYS: ${PUBLISH_KEY:-}
  RATEWRIGHT_READ_KEYS: ${READ_KEY:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://dashboard:18889

x-service: &service
  environment: *settings
  volumes: ["blobs:/data"]
  depends_on:
    broker: {condition: service_healthy}
  healthcheck:
    test: [CMD, /app/service, --health]
    interval: 10s
    timeout: 10s
    start_period: 30s
  restart: unless-stopped
  stop_grace_period: 35s

services:
  orchestrator:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: orchestrator}}
    ports: ["127.0.0.1:5080:5080", "127.0.0.1:5081:5081"]
    environment:
      <<: *settings
      RATEWRIGHT_DATABASE: >-
        Host=database;Database=ratewright;Username=ratewright;Password=${DATABASE_PASSWORD:?set it in .env}
    depends_on:
      broker: {condition: service_healthy}
      database: {condition: service_healthy}

  frequency:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: frequency}}
    ports: ["127.0.0.1:5082:5080", "127.0.0.1:5083:5081"]

  experience:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: experience}}
    ports: ["127.0.0.1:5084:5080", "127.0.0.1:5085:5081"]

  reinsurance:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: reinsurance}}
    ports: ["127.0.0.1:5086:5080", "127.0.0.1:5087:5081"]

  tariff:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: tariff}}
    ports: ["127.0.0.1:5088:5080", "127.0.0.1:5089:5081"]

  bonusmalus:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: bonusmalus}}
    ports: ["127.0.0.1:5090:5080", "127.0.0.1:5091:5081"]

  # A client of the API, with no broker, store or key of its own.
  console:
    <<: *service
    build: {context: ., dockerfile: deploy/Dockerfile, args: {SERVICE: console}}
    ports: ["127.0.0.1:5093:5081"]
    environment:
      RATEWRIGHT_ORCHESTRATOR_URL: http://orchestrator:5080
      RATEWRIGHT_TARIFF_URL: http://tariff:5080
      OTEL_EXPORTER_OTLP_ENDPOINT: http://dashboard:18889
    volumes: []
    depends_on:
      orchestrator: {condition: service_healthy}

  broker:
    image: rabbitmq:4.2
    # RabbitMQ files its data under the host name.
    hostname: broker
    environment:
      RABBITMQ_DEFAULT_USER: ratewright
      RABBITMQ_DEFAULT_PASS: ${BROKER_PASSWORD:?set it in .env}
    volumes: ["broker:/var/lib/rabbitmq"]
    healthcheck:
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, -q, check_port_connectivity]
      interval: 10s
      timeout: 20s
      start_period: 60s
    restart: unless-stopped

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: ratewright
      POSTGRES_INITDB_ARGS: --data-checksums
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ratewright]
      interval: 5s
      start_period: 30s
    restart: unless-stopped

  # Its image has no program with which to check its health, and nothing waits for it. Its log gives the login link.
  dashboard:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:13
    environment:
      ASPIRE_DASHBOARD_TELEMETRY_OPTOUT: "true"
    ports: ["127.0.0.1:18888:18888"]
    restart: unless-stopped

volumes:
  blobs:
  broker:
  database:
