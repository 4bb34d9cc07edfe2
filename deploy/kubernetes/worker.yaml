# Made from the chart by deploy/helm/render.sh.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: coterie-worker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: coterie-worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: coterie-worker}
    spec:
      # Scaling down may pick a busy worker. It then takes no more jobs and finishes its own. An idle
      # worker ends at once.
      terminationGracePeriodSeconds: 25260
      serviceAccountName: coterie
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: coterie-data
        - name: scratch
          emptyDir: {}
      containers:
        - name: worker
          args: [worker, --stop-grace, "25200"]
          image: "coterie:0.2.0"
          imagePullPolicy: IfNotPresent
          envFrom:
            - configMapRef:
                name: coterie-settings
          env:
            - name: REDIS_PASSWORD
              valueFrom:
                secretKeyRef: {name: "coterie", key: redis-password}
            - name: COTERIE_REDIS
              value: redis://:$(REDIS_PASSWORD)@redis
          resources:
            limits:
              cpu: "4"
              memory: 8Gi
            requests:
              cpu: "4"
              memory: 8Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: scratch, mountPath: /tmp}
