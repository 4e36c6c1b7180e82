{{- if and (gt (int .Values.replicas) 1) (not .Values.leaderElection) }}
{{- fail "more than one replica needs leaderElection" }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "flexcache.name" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "flexcache.selector" . | nindent 4 }}
spec:
  replicas: {{ .Values.replicas }}
  {{- if not .Values.leaderElection }}
  strategy: {type: Recreate}
  {{- end }}
  selector:
    matchLabels:
      {{- include "flexcache.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "flexcache.selector" . | nindent 8 }}
      {{- with .Values.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "flexcache.name" . }}
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      {{- range $field, $value := dict "imagePullSecrets" .Values.image.pullSecrets "nodeSelector" .Values.nodeSelector "tolerations" .Values.tolerations "affinity" .Values.affinity "priorityClassName" .Values.priorityClassName }}
      {{- if $value }}
      {{ $field }}: {{ toJson $value }}
      {{- end }}
      {{- end }}
      containers:
        - name: operator
          image: {{ include "flexcache.image" (list . .Values.image.operator) | quote }}
          args: [operator]
          env:
            - name: QUARKUS_HTTP_HOST
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: QUARKUS_LOG_CONSOLE_JSON_ENABLED
              value: {{ eq .Values.logFormat "json" | quote }}
            - name: FLEXCACHE_NODE_IMAGE
              value: {{ include "flexcache.image" (list . .Values.image.node) | quote }}
            - name: FLEXCACHE_LEADER_ELECTION
              value: {{ .Values.leaderElection | quote }}
            {{- with .Values.namespaces }}
            - name: FLEXCACHE_NAMESPACES
              value: {{ join "," . | quote }}
            {{- end }}
            - name: JAVA_OPTS
              value: {{ .Values.javaOptions | quote }}
            - name: MALLOC_ARENA_MAX
              value: "2"
          ports:
            - {name: admin, containerPort: 7481}
          startupProbe:
            httpGet: {path: /q/health/live, port: admin}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /q/health/live, port: admin}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /q/health/ready, port: admin}
            timeoutSeconds: 5
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
