apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ratewright
resources:
  - orchestrator
  - frequency
  - experience
  - reinsurance
  - tariff
  - bonusmalus
  - console
  - network-policies.yaml
configMapGenerator:
  - name: ratewright-settings
    literals:
      # Replace these two in ../site/services.
      - RATEWRIGHT_S3_ENDPOINT=https://s3.example.com
      - RATEWRIGHT_S3_BUCKET=ratewright
      - RATEWRIGHT_TLS_CERTIFICATE=/tls/tls.crt
      - RATEWRIGHT_TLS_KEY=/tls/tls.key
      # For the console. The certificate must name these two hosts.
      - RATEWRIGHT_ORCHESTRATOR_URL=dns:///ratewright-orchestrator.ratewright.svc:5080
      - RATEWRIGHT_TARIFF_URL=dns:///ratewright-tariff.ratewright.svc:5080
      # Callers then connect anew, and find the replicas that were added.
      - RATEWRIGHT_CONNECTION_SECONDS=120
      - RATEWRIGHT_DRAIN_SECONDS=120
      - RATEWRIGHT_STARTUP_SECONDS=100
      # Only the job in ../migrate changes the schema.
      - RATEWRIGHT_MIGRATE=false
