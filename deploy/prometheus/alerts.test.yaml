# promtool test rules deploy/prometheus/alerts.test.yaml
# A check without exp_alerts expects silence.
rule_files: [alerts.yaml]
tests:
  - name: an orchestrator that loses its database stops reporting its backlog
    interval: 1m
    input_series:
      - series: 'ratewright_studies_unfinished'
        values: 3x10
    alert_rule_test:
      - eval_time: 10m
        alertname: RatewrightOrchestratorSilent
      - eval_time: 22m
        alertname: RatewrightOrchestratorSilent
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "No orchestrator reports, so none runs or none reaches the database."
  - name: the first failure counts, and bad input does not
    interval: 1m
    input_series:
      - series: 'ratewright_step_failures_total{service="tariff", status="INTERNAL"}'
        values: 0x5 1x30
      - series: 'ratewright_step_failures_total{service="frequency", status="INVALID_ARGUMENT"}'
        values: 0+1x35
    alert_rule_test:
      - eval_time: 5m
        alertname: RatewrightStepsFailing
      - eval_time: 7m
        alertname: RatewrightStepsFailing
        exp_alerts:
          - exp_labels: {severity: warning, service: tariff}
            exp_annotations:
              summary: "Steps of tariff fail for a reason other than bad input."
      - eval_time: 30m
        alertname: RatewrightStepsFailing
      - eval_time: 7m
        alertname: RatewrightDataDamaged
  - name: steps wait for a service
    interval: 1m
    input_series:
      - series: 'ratewright_steps_oldest_wait_seconds{service="tariff"}'
        values: 0+60x20
    alert_rule_test:
      - eval_time: 8m
        alertname: RatewrightStepsWaiting
      - eval_time: 12m
        alertname: RatewrightStepsWaiting
        exp_alerts:
          - exp_labels: {severity: warning, service: tariff}
            exp_annotations:
              summary: >-
                Steps have waited over five minutes for tariff: it has no replica, or too few, or the broker is down.
  - name: the backlog fills
    interval: 1m
    input_series:
      - series: 'ratewright_studies_unfinished'
        values: 700+20x20
    alert_rule_test:
      - eval_time: 10m
        alertname: RatewrightBacklogNearlyFull
      - eval_time: 17m
        alertname: RatewrightBacklogNearlyFull
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "New studies will soon be refused."
  - name: replicas keep crashing
    interval: 1m
    input_series:
      - series: 'ratewright_step_retries_total{service="tariff"}'
        values: 0+1x20
    alert_rule_test:
      - eval_time: 5m
        alertname: RatewrightReplicasCrashing
      - eval_time: 15m
        alertname: RatewrightReplicasCrashing
        exp_alerts:
          - exp_labels: {severity: warning, service: tariff}
            exp_annotations:
              summary: "Steps of tariff keep being lost: look for replicas that run out of memory."
  - name: calls begin to fail
    interval: 1m
    input_series:
      - series: 'ratewright_rpc_duration_seconds_count{status="OK"}'
        values: 0+100x30
      - series: 'ratewright_rpc_duration_seconds_count{status="UNAVAILABLE"}'
        values: 0x10 10+10x20
    alert_rule_test:
      - eval_time: 10m
        alertname: RatewrightCallsFailing
      - eval_time: 20m
        alertname: RatewrightCallsFailing
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Over 1% of calls fail on the server's side."
  - name: quotes slow down
    interval: 1m
    input_series:
      - series: 'ratewright_rpc_duration_seconds_bucket{method="/T/Quote", le="0.1"}'
        values: 0+100x10 1090+90x20
      - series: 'ratewright_rpc_duration_seconds_bucket{method="/T/Quote", le="0.5"}'
        values: 0+100x31
      - series: 'ratewright_rpc_duration_seconds_bucket{method="/T/Quote", le="+Inf"}'
        values: 0+100x31
    alert_rule_test:
      - eval_time: 10m
        alertname: RatewrightQuotesSlow
      - eval_time: 25m
        alertname: RatewrightQuotesSlow
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: "One quote in a hundred takes over 100 ms."
  - name: the store fills up
    interval: 1m
    input_series:
      - series: 'ratewright_blobs_writable'
        values: 1x5 0x10
    alert_rule_test:
      - eval_time: 5m
        alertname: RatewrightStoreUnwritable
      - eval_time: 9m
        alertname: RatewrightStoreUnwritable
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "The blob store is full, read-only or unreachable. The log of any service says which."
  - name: one quote meets a damaged tariff
    interval: 1m
    input_series:
      - series: 'ratewright_rpc_duration_seconds_count{status="DATA_LOSS"}'
        values: _x5 1x40
    alert_rule_test:
      - eval_time: 3m
        alertname: RatewrightDataDamaged
      - eval_time: 6m
        alertname: RatewrightDataDamaged
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A stored file no longer matches its hash. Run ratewright verify."
      - eval_time: 40m
        alertname: RatewrightDataDamaged
  - name: one replica loses the store
    interval: 1m
    input_series:
      - series: 'ratewright_catalogue_age_seconds{instance="a"}'
        values: 1x15
      - series: 'ratewright_catalogue_age_seconds{instance="b"}'
        values: 1x5 60+60x10
    alert_rule_test:
      - eval_time: 5m
        alertname: RatewrightCatalogueStale
      - eval_time: 8m
        alertname: RatewrightCatalogueStale
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A tariff replica cannot confirm which versions are in force. Its log says why."
  - name: a replica that has stopped is not behind, and one that misses a publication is
    interval: 1m
    input_series:
      - series: 'ratewright_catalogue_recorded_revision'
        values: 4x2 5x10 6x10
      - series: 'ratewright_catalogue_revision{instance="a"}'
        values: 4x3 5x20
      - series: 'ratewright_catalogue_revision{instance="b"}'
        values: 4x2
    alert_rule_test:
      - eval_time: 6m
        alertname: RatewrightCatalogueBehind
      - eval_time: 19m
        alertname: RatewrightCatalogueBehind
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A tariff replica lacks a publication or a withdrawal that the database holds."
  - name: an older database is restored
    interval: 1m
    input_series:
      - series: 'ratewright_catalogue_diverged'
        values: 0x5 1x10
    alert_rule_test:
      - eval_time: 5m
        alertname: RatewrightStoresDiverged
      - eval_time: 8m
        alertname: RatewrightStoresDiverged
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "The blob store holds publications that the database lacks. Run ratewright tariff reconcile."
