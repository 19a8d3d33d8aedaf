# Your overlay. Without KEDA, name ../../cpu in its place.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: ratewright
resources:
  - ../../keda
  - ports.yaml
components: [../images]
configMapGenerator:
  - name: ratewright-settings
    behavior: merge
    literals:
      - RATEWRIGHT_S3_ENDPOINT=https://s3.example.com:9021
      - RATEWRIGHT_S3_BUCKET=pricing
      # Where a private authority signed a certificate, put its own in the secret ratewright-tls as ca.crt, and name it.
      # These are for the API, as the console calls it, and for S3, the broker and the token issuer.
      # - RATEWRIGHT_CA_CERTIFICATE=/tls/ca.crt
      # - RATEWRIGHT_S3_CA_CERTIFICATE=/tls/ca.crt
      # - RATEWRIGHT_BROKER_CA_CERTIFICATE=/tls/ca.crt
      # - RATEWRIGHT_JWT_CA_CERTIFICATE=/tls/ca.crt
