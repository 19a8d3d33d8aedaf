# Each service scaled alone, on its processor use, for clusters without KEDA.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ratewright
resources:
  - ../base
  - scalers.yaml
