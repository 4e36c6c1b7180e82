{{- /* Not in crds/, which Helm never upgrades. Each carries helm.sh/resource-policy: keep, so uninstalling leaves it. */}}
{{- if .Values.crds.install }}
{{- range $path, $_ := .Files.Glob "definitions/*.yaml" }}
{{ $.Files.Get $path }}
{{- end }}
{{- end }}
