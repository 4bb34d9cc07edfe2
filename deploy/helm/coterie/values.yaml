# docs/kubernetes.md has the steps.
image:
  repository: coterie # where you pushed the image
  tag: "" # by default the chart's appVersion
  pullPolicy: IfNotPresent
  pullSecrets: []

# A Secret that you make. It has `keys`, and `redis-password` for the bundled Redis or `redis-url`
# for an outside one.
secret: coterie

# Flags of `serve` and `worker`, as environment variables. Those that the chart sets itself are refused.
# envFrom adds ConfigMaps and Secrets.
settings:
  COTERIE_MAX_JOB_TIME: 6h
envFrom: []

# Such as the role that a web identity token is exchanged for.
serviceAccountAnnotations: {}

store:
  # With a `url`, such as s3://graphs/coterie, the bucket is the store and there is no volume.
  bucket:
    url: ""
    endpoint: "" # for a service other than AWS
    region: us-east-1
    secret: "" # a Secret with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, unless a role is used
    cacheSize: 20G # in each pod
  volume:
    size: 200Gi
    storageClass: "" # it must offer ReadWriteMany
    existingClaim: ""

redis:
  bundled: true
  caSecret: "" # for an outside Redis with an authority of its own: a Secret with `ca.crt`
  # The rest is for the bundled one.
  name: "" # by default RELEASE-redis
  image: redis:7
  maxmemory: 512mb
  size: 5Gi
  storageClass: ""
  resources:
    requests: {cpu: 100m, memory: 256Mi}
    limits: {memory: 1Gi}

api:
  replicas: 2
  resources:
    requests: {cpu: 250m, memory: 128Mi}
    limits: {memory: 1Gi}
  nodeSelector: {}
  tolerations: []
  podAnnotations: {}

worker:
  replicas: 2 # unless KEDA scales them
  # A worker that is scaled away finishes its job within this. Keep it above COTERIE_MAX_JOB_TIME.
  stopGraceSeconds: 25200
  # A worker takes its threads and its jobs' memory limit from these limits.
  resources:
    requests: {cpu: "4", memory: 8Gi}
    limits: {cpu: "4", memory: 8Gi}
  nodeSelector: {}
  tolerations: []
  podAnnotations: {}

keda:
  enabled: false
  minWorkers: 1
  maxWorkers: 64
  # For an outside Redis: KEDA's trigger (redis or redis-sentinel) and how it connects, such as
  # {address: "HOST:6379", enableTLS: "true"}. The password is the Secret's `redis-password`.
  trigger: redis
  metadata: {}

# The way in: an HTTPRoute of the Gateway API, an Ingress, or neither. The controller must stream
# bodies of any size, and outwait --max-wait.
gateway:
  parentRefs: [] # such as [{name: public, namespace: gateways}]
  hostnames: []
ingress:
  host: ""
  className: "" # by default the cluster's default class
  tlsSecret: ""
  annotations: {}
