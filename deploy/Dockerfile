# One service's image. From the repository's root:
#   docker build --file deploy/Dockerfile --build-arg SERVICE=tariff --tag ratewright/tariff:1.2.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG SERVICE
WORKDIR /source
COPY . .
RUN deploy/publish "$SERVICE" /app && mkdir -p /data/blobs

# The chiselled runtime has no shell, no package manager and no root user.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /data /data
USER 1654
ENV RATEWRIGHT_HOST=0.0.0.0 RATEWRIGHT_GRPC_PORT=5080 RATEWRIGHT_HTTP_PORT=5081 MASSTRANSIT_USAGE_TELEMETRY=false
EXPOSE 5080 5081
ENTRYPOINT ["/app/service"]
