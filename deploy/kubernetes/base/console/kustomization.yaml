# The console is a client of the API. It has no broker, store or key, and calls with its visitor's token.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -console
labels:
  - {pairs: {app.kubernetes.io/component: console}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/console, newTag: 1.2.0}
patches:
  - target: {kind: Deployment}
    patch: |
      - {op: remove, path: /spec/template/spec/containers/0/env}
      - {op: add, path: /spec/replicas, value: 2}
