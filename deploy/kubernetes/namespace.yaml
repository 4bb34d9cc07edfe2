apiVersion: v1
kind: Namespace
metadata:
  name: coterie
  labels:
    pod-security.kubernetes.io/enforce: restricted
