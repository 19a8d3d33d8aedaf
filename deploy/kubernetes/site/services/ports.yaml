# Policies add up, so this opens the ports of your stores that ../../base/network-policies.yaml lacks.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ratewright-site
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: ratewright}
  policyTypes: [Egress]
  egress:
    - ports:
        - {port: 9021}
