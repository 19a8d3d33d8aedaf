apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -frequency
labels:
  - {pairs: {app.kubernetes.io/component: frequency}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/frequency, newTag: 1.2.0}
