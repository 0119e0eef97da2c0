# A deco job for the Flink Kubernetes operator, which must support Flink 2.2.
# docs/operations.md says how far it has been tested.
apiVersion: v1
kind: ConfigMap
metadata:
  name: deco-forecasts
data:
  job.yaml: |
    input: kafka://kafka:9092/samples
    output: kafka://kafka:9092/predictions
    learner: auto
    dimension: 20
    checkpoint-interval: 5s
    # How long the checks at the start wait for a broker. The default is 6 seconds.
    kafka.default.api.timeout.ms: 60000
---
# Every JobManager and TaskManager must see the same state directory.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: deco-forecasts
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 10Gi
---
apiVersion: flink.apache.org/v1beta1
kind: FlinkDeployment
metadata:
  name: deco-forecasts
spec:
  # Build it from docker/Dockerfile, and push it to your registry.
  image: registry.example.com/deco:latest
  flinkVersion: v2_2
  serviceAccount: flink
  flinkConfiguration:
    taskmanager.numberOfTaskSlots: "2"
    # Agents live on the heap, and RocksDB takes 64 MB a slot from the JVM's overhead.
    taskmanager.memory.managed.fraction: "0"
    high-availability.type: kubernetes
    high-availability.storageDir: file:///state/high-availability
    # Flink does not restart a job that fails before it runs, as when the broker is away for longer.
    kubernetes.operator.job.restart.failed: "true"
  podTemplate:
    spec:
      securityContext:
        # The group of the user flink in Flink's image.
        fsGroup: 9999
      containers:
        - name: flink-main-container
          volumeMounts:
            - {name: state, mountPath: /state}
            - {name: settings, mountPath: /etc/deco}
      volumes:
        - name: state
          persistentVolumeClaim: {claimName: deco-forecasts}
        - name: settings
          configMap: {name: deco-forecasts}
  jobManager:
    resource: {cpu: 1, memory: 2048m}
  taskManager:
    resource: {cpu: 2, memory: 4096m}
  job:
    jarURI: local:///opt/deco/deco-job.jar
    entryClass: deco.jobs.ClusterMain
    args: [--state, /state/forecasts, --config, /etc/deco/job.yaml]
    parallelism: 2
    # deco resumes from the newest checkpoint in --state by itself, so the operator need not hand it one.
    upgradeMode: stateless
