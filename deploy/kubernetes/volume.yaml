# Every API replica and every worker reads and writes this volume.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: coterie-data
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: {storage: 200Gi}
