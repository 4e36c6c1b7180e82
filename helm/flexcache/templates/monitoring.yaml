{{- $monitoring := .Values.monitoring }}
{{- if $monitoring.podMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ .Release.Name | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ toJson $monitoring.labels }}
spec:
  {{- if .Values.namespaces }}
  namespaceSelector: {matchNames: {{ append .Values.namespaces .Release.Namespace | uniq | toJson }}}
  {{- else }}
  namespaceSelector: {any: true}
  {{- end }}
  selector:
    matchLabels: {app.kubernetes.io/name: flexcache}
  podMetricsEndpoints:
    - {port: admin, path: /q/metrics}
{{- end }}
{{- if $monitoring.alerts }}
{{- $pod := "{{ $labels.namespace }}/{{ $labels.pod }}" }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ .Release.Name | quote }}
  namespace: {{ .Release.Namespace | quote }}
  labels: {{ toJson $monitoring.labels }}
spec:
  groups:
    - name: flexcache
      rules:
        - alert: FlexCacheDirtyDataAgeing
          expr: flexcache_cache_oldest_dirty_seconds > {{ int $monitoring.dirtyAgeSeconds }}
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: "{{ $pod }} holds the only copy of changes that are getting old. Check its link, and the origin's space."
        - alert: FlexCacheDisconnected
          expr: flexcache_cache_connected == 0
          for: 2m
          labels: {severity: warning}
          annotations:
            summary: "{{ $pod }} cannot reach its origin. Its condition Connected says why."
        - alert: FlexCacheOriginFilling
          expr: 100 * flexcache_origin_free_bytes / flexcache_origin_size_bytes < {{ int $monitoring.originFreePercent }}
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $pod }} is filling up. Raise spec.storage.size, or remove files."
        - alert: FlexCacheCannotWrite
          expr: flexcache_healthy == 0
          for: 1m
          labels: {severity: critical}
          annotations:
            summary: "{{ $pod }} cannot take writes. Its condition Healthy says why."
        - alert: FlexCacheFilesSetAside
          expr: flexcache_cache_set_aside_files > 0
          labels: {severity: warning}
          annotations:
            summary: "A revoke left files at {{ $pod }}. Recover them with kubectl flexcache salvage."
        - alert: FlexCacheWaitingForCache
          expr: flexcache_origin_blocked_files > 0
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: "Clients of {{ $pod }} wait for files that a cut-off cache holds. Its condition WaitingForCache names the cache."
        - alert: FlexCacheQuotaReached
          expr: flexcache_quota_reached == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "The quota of {{ "{{ $labels.kind }} {{ $labels.subject }}" }} at {{ $pod }} is used up. Remove files, or raise it."
        - alert: FlexCacheIdentityFailing
          expr: flexcache_identity_failing == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $pod }} may not know who is asking. Its condition {{ "{{ $labels.part }}" }}Ready says why."
        # Every replica has this figure, but only the leader knows how the others are.
        - alert: FlexCacheNotRedundant
          expr: flexcache_replica_redundant == 0 and flexcache_replica_leader == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "Some replicas that {{ $pod }} leads are not in step. Its condition Redundant says which."
        - alert: FlexCacheNoLeader
          expr: flexcache_replica_has_leader == 0 unless flexcache_replica_rebuilding == 1
          for: 2m
          labels: {severity: critical}
          annotations:
            summary: "The replica {{ $pod }} knows of no leader. Its resource's status.replicas says why."
        - alert: FlexCacheReplicaLagging
          expr: flexcache_replica_lag_seconds > 30 unless flexcache_replica_rebuilding == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "The replica {{ $pod }} is falling behind its leader. Check its disk and its network."
        - alert: FlexCacheBackupOverdue
          expr: flexcache_backup_age_seconds > 2 * flexcache_backup_period_seconds and flexcache_backup_period_seconds > 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $pod }} has had no good backup for two periods of its schedule. Its condition BackedUp says why."
        - alert: FlexCacheColdDataStalled
          expr: flexcache_tier_stalled == 1
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: "{{ $pod }} cannot move or read cold data. Its condition ColdDataAvailable says why."
        - alert: FlexCacheMirrorBehind
          expr: flexcache_mirror_lag_seconds > 300 or flexcache_mirror_disconnected == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "The mirror {{ $pod }} is not keeping up with its origin. Its condition Mirroring says why."
        - alert: FlexCacheOriginFenced
          expr: flexcache_origin_fenced == 1
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "{{ $pod }} has given way to its mirror, and its own clients wait. Have it follow that one."
        # A node that does not answer has no figures, so every other alert about it falls silent.
        - alert: FlexCacheNodeDown
          expr: up{job="{{ .Release.Namespace }}/{{ .Release.Name }}", container="node"} == 0
          for: 5m
          labels: {severity: critical}
          annotations:
            summary: "{{ $pod }} does not answer. Its condition Ready says why."
        # A pod that is missing or has no machine cannot even be scraped.
        - alert: FlexCacheNotReady
          expr: flexcache_operator_ready == 0
          for: 5m
          labels: {severity: warning}
          annotations:
            summary: "The {{ "{{ $labels.role }} {{ $labels.resource }}" }} is not ready. Its condition Ready says why."
{{- end }}
{{- if $monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ .Release.Name }}-dashboard
  namespace: {{ .Release.Namespace | quote }}
  labels: {grafana_dashboard: "1"}
data:
  flexcache.json: {{ .Files.Get "dashboards/flexcache.json" | quote }}
{{- end }}
