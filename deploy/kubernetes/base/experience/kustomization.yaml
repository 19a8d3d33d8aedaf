apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -experience
labels:
  - {pairs: {app.kubernetes.io/component: experience}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/experience, newTag: 1.2.0}
