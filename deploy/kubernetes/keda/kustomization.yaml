# Each service scaled alone, on its waiting and running steps. Needs KEDA. The console has two replicas.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ratewright
resources:
  - ../base
  - scalers.yaml
patches:
  # Kubernetes may remove any replica, so it waits for as long as a step can run: the default RATEWRIGHT_STEP_SECONDS.
  - target: {kind: ScaledObject}
    patch: |
      - op: add
        path: /spec/advanced
        value: {horizontalPodAutoscalerConfig: {behavior: {scaleDown: {stabilizationWindowSeconds: 900}}}}
