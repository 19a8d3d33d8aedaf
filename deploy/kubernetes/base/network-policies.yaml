# The services never call each other. Only labelled callers get in, and only the stores and telemetry are reached.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratewright
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratewright}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: {ratewright/caller: "true"}
      ports:
        - {port: 5080}
        - {port: 5081}
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53}
        # S3 and the token issuer, AMQP without and with TLS, and OTLP.
        - {port: 443}
        - {port: 5672}
        - {port: 5671}
        - {port: 4317}
        - {port: 4318}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratewright-database
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratewright}
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [orchestrator, migrate]}
  policyTypes: [Egress]
  egress:
    - ports:
        - {port: 5432}
