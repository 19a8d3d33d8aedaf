apiVersion: apps/v1
kind: Deployment
metadata:
  name: ratewright
spec:
  # The autoscaler owns the number of replicas.
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app.kubernetes.io/name: ratewright}
  template:
    metadata:
      labels: {app.kubernetes.io/name: ratewright}
    spec:
      automountServiceAccountToken: false
      # Service links would add RATEWRIGHT_* variables of their own.
      enableServiceLinks: false
      # The pause before stopping, RATEWRIGHT_DRAIN_SECONDS, and a margin.
      terminationGracePeriodSeconds: 140
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: service
          image: service
          ports:
            - {name: grpc, containerPort: 5080}
            - {name: http, containerPort: 5081}
          envFrom:
            - configMapRef: {name: ratewright-settings}
          env:
            - name: RATEWRIGHT_BROKER_URL
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: broker-url}}
            - name: RATEWRIGHT_S3_ACCESS_KEY
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: s3-access-key, optional: true}}
            - name: RATEWRIGHT_S3_SECRET_KEY
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: s3-secret-key, optional: true}}
            - name: RATEWRIGHT_STUDY_KEYS
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: study-keys, optional: true}}
            - name: RATEWRIGHT_QUOTE_KEYS
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: quote-keys, optional: true}}
            - name: RATEWRIGHT_PUBLISH_KEYS
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: publish-keys, optional: true}}
            - name: RATEWRIGHT_READ_KEYS
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: read-keys, optional: true}}
          startupProbe:
            httpGet: {path: /healthz/live, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 160
          livenessProbe:
            httpGet: {path: /healthz/live, port: http, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /healthz/ready, port: http, scheme: HTTPS}
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Callers stop choosing this replica before it stops listening.
            preStop: {sleep: {seconds: 5}}
          resources:
            requests: {cpu: 500m, memory: 1Gi}
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: scratch, mountPath: /tmp}
            - {name: tls, mountPath: /tls, readOnly: true}
      volumes:
        - name: scratch
          emptyDir: {sizeLimit: 40Gi}
        - name: tls
          secret: {secretName: ratewright-tls}
