apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../template]
nameSuffix: -bonusmalus
labels:
  - {pairs: {app.kubernetes.io/component: bonusmalus}, includeSelectors: true}
images:
  - {name: service, newName: ratewright/bonusmalus, newTag: 1.2.0}
