apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -tariff
labels:
  - {pairs: {app.kubernetes.io/component: tariff}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/tariff, newTag: 1.2.0}
