{{- define "flexcache.name" -}}
{{ .Release.Name | trunc 45 | trimSuffix "-" }}-operator
{{- end }}

{{- define "flexcache.selector" -}}
app.kubernetes.io/name: flexcache
app.kubernetes.io/component: operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Takes a list of the root and an image's name. */}}
{{- define "flexcache.image" -}}
{{- $root := index . 0 -}}
{{ list $root.Values.image.registry (index . 1) | compact | join "/" }}:{{ $root.Values.image.tag | default $root.Chart.AppVersion }}
{{- end }}

{{/* Takes the root, and the kind and name of a role, and the namespace to bind it in, if any. */}}
{{- define "flexcache.binding" -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ if .namespace }}RoleBinding{{ else }}ClusterRoleBinding{{ end }}
metadata:
  name: {{ .name }}
  {{- with .namespace }}
  namespace: {{ . | quote }}
  {{- end }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ .kind }}, name: {{ .name }}}
subjects:
  - {kind: ServiceAccount, name: {{ include "flexcache.name" .root }}, namespace: {{ .root.Release.Namespace | quote }}}
{{- end }}
