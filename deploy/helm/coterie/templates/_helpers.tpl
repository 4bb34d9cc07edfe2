{{- define "coterie.redis" -}}
{{ .Values.redis.name | default (printf "%s-redis" .Release.Name) }}
{{- end }}

{{/* What the restricted Pod Security level asks of a pod, given its user, and of a container. */}}
{{- define "coterie.restrictedPod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: {{ . }}
  runAsGroup: {{ . }}
  fsGroup: {{ . }}
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
{{- end }}

{{- define "coterie.restrictedContainer" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{/* What the pods of the API and of the workers share. `role` is the one's own values. */}}
{{- define "coterie.pod" -}}
{{- $values := .root.Values -}}
serviceAccountName: {{ .root.Release.Name }}
{{ include "coterie.restrictedPod" 10001 }}
{{- with $values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- with .role.nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .role.tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
volumes:
  - name: data
    {{- if $values.store.bucket.url }}
    emptyDir: {}
    {{- else }}
    persistentVolumeClaim:
      claimName: {{ $values.store.volume.existingClaim | default (printf "%s-data" .root.Release.Name) }}
    {{- end }}
  - name: scratch
    emptyDir: {}
  {{- with $values.redis.caSecret }}
  - name: redis-ca
    secret: {secretName: {{ . | quote }}}
  {{- end }}
{{- end }}

{{- define "coterie.container" -}}
{{- $values := .root.Values -}}
{{- $bucket := $values.store.bucket -}}
image: "{{ $values.image.repository }}:{{ $values.image.tag | default .root.Chart.AppVersion }}"
imagePullPolicy: {{ $values.image.pullPolicy }}
{{- if or $values.envFrom $bucket.secret }}
envFrom:
  {{- with $values.envFrom }}{{ toYaml . | nindent 2 }}{{ end }}
  {{- with $bucket.secret }}
  - secretRef: {name: {{ . | quote }}}
  {{- end }}
{{- end }}
env:
  {{- if $values.redis.bundled }}
  - name: REDIS_PASSWORD
    valueFrom:
      secretKeyRef: {name: {{ $values.secret | quote }}, key: redis-password}
  - name: COTERIE_REDIS
    value: redis://:$(REDIS_PASSWORD)@{{ include "coterie.redis" .root }}
  {{- else }}
  - name: COTERIE_REDIS
    valueFrom:
      secretKeyRef: {name: {{ $values.secret | quote }}, key: redis-url}
  {{- end }}
  {{- /* The image sets COTERIE_DATA to /data. Setting it here would override a value in envFrom. */}}
  {{- $settings := dict }}
  {{- if $bucket.url }}
  {{- $settings = dict "COTERIE_DATA" $bucket.url "COTERIE_CACHE" "/data" "COTERIE_CACHE_SIZE" $bucket.cacheSize "AWS_REGION" $bucket.region }}
  {{- with $bucket.endpoint }}{{ $_ := set $settings "AWS_ENDPOINT_URL" . }}{{ end }}
  {{- end }}
  {{- if $values.redis.caSecret }}{{ $_ := set $settings "COTERIE_REDIS_CA" "/etc/redis-ca/ca.crt" }}{{ end }}
  {{- range $name, $value := mergeOverwrite $settings $values.settings }}
  {{- /* Helm holds a number as a float, and would write a large one with an exponent. */}}
  - {name: {{ $name }}, value: {{ ternary (int64 $value) $value (kindIs "float64" $value) | quote }}}
  {{- end }}
resources: {{- toYaml .role.resources | nindent 2 }}
{{ include "coterie.restrictedContainer" . }}
volumeMounts:
  - {name: data, mountPath: /data}
  - {name: scratch, mountPath: /tmp}
  {{- if $values.redis.caSecret }}
  - {name: redis-ca, mountPath: /etc/redis-ca, readOnly: true}
  {{- end }}
{{- end }}
