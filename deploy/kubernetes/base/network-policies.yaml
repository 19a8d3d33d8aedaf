# The services never call each other. Only labelled callers and the console get in, and only the stores and telemetry
# are reached. To open another port, add a policy of your own, as ../site/services does.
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
        # S3, a role's credentials and the token issuer. MinIO listens on 9000, Ceph on 7480, and SeaweedFS on 8333.
        - {port: 80}
        - {port: 443}
        - {port: 7480}
        - {port: 8080}
        - {port: 8333}
        - {port: 8443}
        - {port: 9000}
        # AMQP without and with TLS.
        - {port: 5672}
        - {port: 5671}
        # OTLP.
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
        # PostgreSQL and PgBouncer.
        - {port: 5432}
        - {port: 6432}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratewright-console-out
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratewright, app.kubernetes.io/component: console}
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: ratewright}
      ports:
        - {port: 5080}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratewright-console-in
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratewright}
    matchExpressions:
      - {key: app.kubernetes.io/component, operator: In, values: [orchestrator, tariff]}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: ratewright, app.kubernetes.io/component: console}
      ports:
        - {port: 5080}
