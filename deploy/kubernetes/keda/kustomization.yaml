# Each service scaled alone, on the length of its queue. Needs KEDA.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ratewright
resources:
  - ../base
  - scalers.yaml
