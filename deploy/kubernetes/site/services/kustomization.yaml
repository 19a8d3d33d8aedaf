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
      # The console trusts this private authority for the API. Remove the line if a public one signed the certificate.
      - RATEWRIGHT_CA_CERTIFICATE=/tls/ca.crt
