# Run this to completion before each rollout. It is one transaction under a lock, and running it again changes nothing.
apiVersion: batch/v1
kind: Job
metadata:
  name: ratewright-migrate
spec:
  backoffLimit: 3
  ttlSecondsAfterFinished: 300
  template:
    metadata:
      labels: {app.kubernetes.io/name: ratewright, app.kubernetes.io/component: migrate}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: migrate
          image: ratewright/orchestrator:1.2.0
          args: [--migrate]
          env:
            - name: RATEWRIGHT_DATABASE
              valueFrom: {secretKeyRef: {name: ratewright-secrets, key: database}}
            - {name: RATEWRIGHT_STARTUP_SECONDS, value: "100"}
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {cpu: "1", memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
