image:
  # Put before the names below, as in example.com/team. Empty suits images that were loaded into the cluster.
  registry: ""
  operator: flexcache-operator
  # The image of every origin and cache that names none. Changing it restarts them.
  node: flexcache-node
  # The chart's appVersion if empty.
  tag: ""
  # For the operator's pod. A node's are in its resource, as spec.pod.imagePullSecrets.
  pullSecrets: []

# The namespaces to watch, which must exist. Empty means all.
namespaces: []

crds:
  # The CRDs are upgraded with the chart, and stay when it is uninstalled.
  install: true

replicas: 1
# Without it there can be only one replica.
leaderElection: true
logFormat: json

resources:
  requests: {cpu: 100m, memory: 256Mi}
  limits: {memory: 512Mi}
# Raise the heap with the memory limit.
javaOptions: -Xmx224m -XX:+UseSerialGC -XX:TieredStopAtLevel=1
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ""
podAnnotations: {}

monitoring:
  # These two need the Prometheus Operator's CRDs.
  podMonitor: false
  alerts: false
  # A ConfigMap that Grafana's sidecar picks up.
  dashboard: false
  # For the PodMonitor and the rules, so that a Prometheus selects them.
  labels: {}
  dirtyAgeSeconds: 300
  originFreePercent: 20
