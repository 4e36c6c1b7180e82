# An application on the cache projects-edge. The claim has the cache's name, and any number of pods can share it.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: writer
spec:
  selector:
    matchLabels: {app: writer}
  template:
    metadata:
      labels: {app: writer}
    spec:
      terminationGracePeriodSeconds: 2
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: writer
          image: busybox:1.37
          command: [sh, -c, 'while date >>"/projects/$HOSTNAME.log"; do sleep 5; done']
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: projects, mountPath: /projects}
      volumes:
        - name: projects
          persistentVolumeClaim: {claimName: projects-edge}
