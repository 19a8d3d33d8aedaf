apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ratewright
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: ratewright}
