apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-orchestrator
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-orchestrator}
  minReplicas: 2
  maxReplicas: 4
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-frequency
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-frequency}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-experience
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-experience}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-reinsurance
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-reinsurance}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-tariff
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-tariff}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: ratewright-bonusmalus
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: ratewright-bonusmalus}
  minReplicas: 1
  maxReplicas: 10
  metrics:
    - {type: Resource, resource: {name: cpu, target: {type: AverageValue, averageValue: 1200m}}}
