# What every service has. Each folder under ../base gives it a name and an image.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - budget.yaml
