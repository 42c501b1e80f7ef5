# The results' disk. It is apart from rayjob.yaml, so that deleting the job keeps them.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: hfsbench-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 20Gi
