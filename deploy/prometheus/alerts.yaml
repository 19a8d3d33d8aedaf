# Names are those that Prometheus gives to OTLP metrics: dots become underscores, and units and _total are appended.
groups:
  - name: ratewright
    rules:
      - alert: RatewrightStepsWaiting
        expr: max by (service) (ratewright_steps_oldest_wait_seconds) > 300
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            Steps have waited over five minutes for {{ $labels.service }}: it has no replica, or too few, or the broker
            is down.
      - alert: RatewrightBacklogNearlyFull
        # Four fifths of the default RATEWRIGHT_MAX_BACKLOG.
        expr: max(ratewright_studies_unfinished) > 800
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: New studies will soon be refused.
      - alert: RatewrightStepsFailing
        expr: >-
          sum by (service) (increase(
          ratewright_step_failures_total{status!~"INVALID_ARGUMENT|FAILED_PRECONDITION|OUT_OF_RANGE"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Steps of {{ $labels.service }} fail for a reason other than bad input."
      - alert: RatewrightReplicasCrashing
        expr: sum by (service) (increase(ratewright_step_retries_total[15m])) > 10
        labels: {severity: warning}
        annotations:
          summary: "Steps of {{ $labels.service }} keep being lost: look for replicas that run out of memory."
      - alert: RatewrightCallsFailing
        expr: >-
          sum(rate(ratewright_rpc_duration_seconds_count{status=~"INTERNAL|UNAVAILABLE"}[5m]))
          / sum(rate(ratewright_rpc_duration_seconds_count[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 1% of calls fail on the server's side.
      - alert: RatewrightQuotesSlow
        expr: >-
          histogram_quantile(0.99,
          sum by (le) (rate(ratewright_rpc_duration_seconds_bucket{method=~".*/Quote"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One quote in a hundred takes over 100 ms.
      - alert: RatewrightOrchestratorSilent
        expr: absent(ratewright_studies_unfinished)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No orchestrator reports, so none runs or none reaches the database.
      - alert: RatewrightStoreUnwritable
        expr: min(ratewright_blobs_writable) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The blob store is full, read-only or unreachable. The log of any service says which.
      - alert: RatewrightDataDamaged
        # The 'unless' catches a series whose first sample is the damage.
        expr: >-
          sum(increase(ratewright_step_failures_total{status="DATA_LOSS"}[15m]) > 0
          or increase(ratewright_rpc_duration_seconds_count{status="DATA_LOSS"}[15m]) > 0
          or (ratewright_rpc_duration_seconds_count{status="DATA_LOSS"}
          unless ratewright_rpc_duration_seconds_count{status="DATA_LOSS"} offset 15m))
        labels: {severity: critical}
        annotations:
          summary: A stored file no longer matches its hash. Run ratewright verify.
      - alert: RatewrightCatalogueStale
        expr: max(ratewright_catalogue_age_seconds) > 30
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A tariff replica cannot confirm which versions are in force. Its log says why.
      - alert: RatewrightCatalogueBehind
        # A replica that has stopped leaves its last sample for five minutes, so only recent ones count.
        expr: min(last_over_time(ratewright_catalogue_revision[90s])) < max(ratewright_catalogue_recorded_revision)
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: A tariff replica lacks a publication or a withdrawal that the database holds.
      - alert: RatewrightStoresDiverged
        expr: max(ratewright_catalogue_diverged) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The blob store holds publications that the database lacks. Run ratewright tariff reconcile.
