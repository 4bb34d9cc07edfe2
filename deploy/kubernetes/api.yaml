# Made from the chart by deploy/helm/render.sh.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: coterie-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: coterie-api}
---
apiVersion: v1
kind: Service
metadata:
  name: coterie
spec:
  selector: {app.kubernetes.io/name: coterie-api}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: coterie-api
spec:
  replicas: 2
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: coterie-api}
  template:
    metadata:
      labels: {app.kubernetes.io/name: coterie-api}
    spec:
      terminationGracePeriodSeconds: 75 # --drain-delay and --drain-timeout, and a little more
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: coterie-api}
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
        - name: keys
          secret:
            secretName: "coterie"
            items:
              - {key: keys, path: keys}
      containers:
        - name: api
          args: [serve, --workers, "0", --keys, /etc/coterie/keys,
                 --drain-delay, 10s, --drain-timeout, 60s]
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
              memory: 1Gi
            requests:
              cpu: 250m
              memory: 128Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: scratch, mountPath: /tmp}
            - {name: keys, mountPath: /etc/coterie, readOnly: true}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 3
