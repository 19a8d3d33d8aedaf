# No service scales to zero, since each also answers calls.
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: ratewright-broker
spec:
  secretTargetRef:
    - {parameter: host, name: ratewright-secrets, key: broker-url}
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
      metadata: {protocol: amqp, queueName: ratewright-orchestrator, mode: QueueLength, value: "100"}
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
      metadata: {protocol: amqp, queueName: ratewright-frequency, mode: QueueLength, value: "4"}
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
      metadata: {protocol: amqp, queueName: ratewright-experience, mode: QueueLength, value: "4"}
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
      metadata: {protocol: amqp, queueName: ratewright-reinsurance, mode: QueueLength, value: "4"}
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
      metadata: {protocol: amqp, queueName: ratewright-tariff, mode: QueueLength, value: "4"}
      authenticationRef: {name: ratewright-broker}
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
      metadata: {protocol: amqp, queueName: ratewright-bonusmalus, mode: QueueLength, value: "4"}
      authenticationRef: {name: ratewright-broker}
