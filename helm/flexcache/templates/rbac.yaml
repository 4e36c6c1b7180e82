{{- $name := include "flexcache.name" . }}
apiVersion: v1
kind: ServiceAccount
metadata:
  name: {{ $name }}
  namespace: {{ .Release.Namespace | quote }}
---
# What the operator does in each namespace that it watches.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $name }}
rules:
  - apiGroups: [flexcache.io]
    resources: [flexcacheorigins, flexcachevolumes, flexcacheprepopulates]
    verbs: [get, list, watch, patch]
  - apiGroups: [flexcache.io]
    resources: [flexcacheorigins/status, flexcachevolumes/status, flexcacheprepopulates/status]
    verbs: [update]
  - apiGroups: [flexcache.io]
    resources: [flexcachesnapshots, flexcacherestores]
    verbs: [get, list, watch, patch]
  - apiGroups: [flexcache.io]
    resources: [flexcachesnapshots/status, flexcacherestores/status]
    verbs: [update]
  - apiGroups: [apps]
    resources: [statefulsets]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [""]
    resources: [services, configmaps, secrets]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [""]
    resources: [persistentvolumeclaims]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: [get, list, watch, create, update, delete]
  # To find a claim's consumers, and to replace a pod that a rollout is stuck on.
  - apiGroups: [""]
    resources: [pods]
    verbs: [get, list, watch, delete]
  # To record its own, and to learn why a pod does not run.
  - apiGroups: [""]
    resources: [events]
    verbs: [create, list]
{{- range .Values.namespaces | default (list "") }}
---
{{ include "flexcache.binding" (dict "root" $ "kind" "ClusterRole" "name" $name "namespace" .) }}
{{- end }}
---
# What belongs to no namespace: volumes to mount and to retain, and whether a namespace is being deleted.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $name }}-volumes
rules:
  - apiGroups: [""]
    resources: [persistentvolumes]
    verbs: [get, list, watch, create, update, patch, delete]
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get]
    {{- with .Values.namespaces }}
    resourceNames: {{ toJson . }}
    {{- end }}
---
{{ include "flexcache.binding" (dict "root" . "kind" "ClusterRole" "name" (print $name "-volumes")) }}
{{- if .Values.leaderElection }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: {{ $name }}-election
  namespace: {{ .Release.Namespace | quote }}
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [flexcache-operator]
    verbs: [get, update, patch]
---
{{ include "flexcache.binding" (dict "root" . "kind" "Role" "name" (print $name "-election") "namespace" .Release.Namespace) }}
{{- end }}
