apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -reinsurance
labels:
  - {pairs: {app.kubernetes.io/component: reinsurance}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/reinsurance, newTag: 1.2.0}
