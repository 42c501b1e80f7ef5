# One sweep on Kubernetes, with KubeRay 1.6 or later. docs/deploy.md has the commands.
# Change all three images to the one that you pushed. Apply storage.yaml first.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: hfsbench
spec:
  # This is "hfsbench run", but it stops the job, by this id, where another try would change nothing.
  entrypoint: kuberay-run /experiment/experiment.toml --out /results/sweep --address auto
  jobId: sweep
  # Each retry makes a new cluster, and the same command then does only what is missing.
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  ttlSecondsAfterFinished: 60
  # KubeRay never retries a job whose head was silent for 300 s, but it does retry one whose submitter failed.
  # So the submitter watches the head, and its two tries fail within that time.
  submitterConfig:
    backoffLimit: 1
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 1
      securityContext: &user
        runAsNonRoot: true
        runAsUser: 1000
        fsGroup: 1000
      # It must outlive the head's node.
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: { ray.io/node-type: head }
      containers:
        - name: ray-job-submitter
          image: hfsbench:0.2.0
          securityContext: &unprivileged
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          resources:
            requests: { cpu: 500m, memory: 200Mi }
            limits: { cpu: "1", memory: 1Gi }
          livenessProbe:
            exec:
              command:
                - sh
                - -c
                - wget --quiet --no-proxy --tries=1 --timeout=5 --output-document=- "http://$RAY_DASHBOARD_ADDRESS/api/gcs_healthz"
            timeoutSeconds: 8
            periodSeconds: 10
            failureThreshold: 6
  rayClusterSpec:
    rayVersion: "2.61.0"
    # KubeRay makes a random token, keeps it in a Secret, and gives it to every pod.
    authOptions:
      mode: token
    enableInTreeAutoscaling: true
    autoscalerOptions:
      upscalingMode: Default
      idleTimeoutSeconds: 60
    headGroupSpec:
      serviceType: ClusterIP
      rayStartParams:
        # The driver runs in this pod, so it takes no runs.
        num-cpus: "0"
      template:
        spec:
          securityContext: *user
          containers:
            - name: ray-head
              image: hfsbench:0.2.0
              securityContext: *unprivileged
              resources:
                requests: { cpu: "2", memory: 6Gi }
                limits: { cpu: "2", memory: 6Gi }
              volumeMounts:
                - { name: experiment, mountPath: /experiment, readOnly: true }
                - { name: results, mountPath: /results }
          volumes:
            - name: experiment
              configMap:
                name: hfsbench-experiment
                defaultMode: 365 # 0555, for programs
            - name: results
              persistentVolumeClaim:
                claimName: hfsbench-results
    workerGroupSpecs:
      - groupName: workers
        replicas: 1
        minReplicas: 1
        maxReplicas: 50
        rayStartParams: {}
        template:
          spec:
            securityContext: *user
            # Workers mount nothing: instances and algorithms are sent to them.
            # For budgets of time, add a nodeSelector that holds them to one CPU model.
            containers:
              - name: ray-worker
                image: hfsbench:0.2.0
                securityContext: *unprivileged
                resources:
                  requests: { cpu: "4", memory: 8Gi }
                  limits: { cpu: "4", memory: 8Gi }
