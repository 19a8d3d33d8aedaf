# No service scales to zero, since each also answers calls.
# Only the management API counts the steps that are running. Over AMQP a busy service would look idle, and be scaled in.
# A replica runs two steps at once, one for each processor of its limit.
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: ratewright-broker
spec:
  secretTargetRef:
    - {parameter: host, name: ratewright-secrets, key: broker-management-url}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-orchestrator
spec:
  scaleTargetRef: {name: ratewright-orchestrator}
  minReplicaCount: 2
  maxReplicaCount: 4
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-orchestrator, mode: QueueLength, value: "100"}
      authenticationRef: {name: ratewright-broker}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-frequency
spec:
  scaleTargetRef: {name: ratewright-frequency}
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-frequency, mode: QueueLength, value: "2"}
      authenticationRef: {name: ratewright-broker}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-experience
spec:
  scaleTargetRef: {name: ratewright-experience}
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-experience, mode: QueueLength, value: "2"}
      authenticationRef: {name: ratewright-broker}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-reinsurance
spec:
  scaleTargetRef: {name: ratewright-reinsurance}
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-reinsurance, mode: QueueLength, value: "2"}
      authenticationRef: {name: ratewright-broker}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-tariff
spec:
  scaleTargetRef: {name: ratewright-tariff}
  minReplicaCount: 2
  maxReplicaCount: 20
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-tariff, mode: QueueLength, value: "2"}
      authenticationRef: {name: ratewright-broker}
    # Quotes pass through no queue, and show as processor time.
    - type: cpu
      metricType: AverageValue
      metadata: {value: 1200m}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ratewright-bonusmalus
spec:
  scaleTargetRef: {name: ratewright-bonusmalus}
  minReplicaCount: 1
  maxReplicaCount: 10
  triggers:
    - type: rabbitmq
      metadata: {protocol: http, queueName: ratewright-bonusmalus, mode: QueueLength, value: "2"}
      authenticationRef: {name: ratewright-broker}
