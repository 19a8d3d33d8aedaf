apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -orchestrator
labels:
  - {pairs: {app.kubernetes.io/component: orchestrator}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/orchestrator, newTag: 1.2.0}
patches:
  - target: {kind: Deployment}
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value: {name: RATEWRIGHT_DATABASE, valueFrom: {secretKeyRef: {name: ratewright-secrets, key: database}}}
