apiVersion: v1
kind: Service
metadata:
  name: ratewright
spec:
  # Headless: a gRPC client keeps one connection, so it must see every replica to balance over them.
  clusterIP: None
  selector: {app.kubernetes.io/name: ratewright}
  ports:
    - {name: grpc, port: 5080, targetPort: grpc}
    - {name: http, port: 5081, targetPort: http}
