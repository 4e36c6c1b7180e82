# Two caches in the origin's own cluster; spec.pod.nodeSelector would put each in its zone. Both start in write-around.
# Write-back can be turned on while clients write:
#   kubectl patch fcv projects-edge --type merge -p '{"spec":{"isWritebackEnabled":true}}'
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: projects-edge
spec:
  origin: {name: projects}
  storage: {size: 10Gi}
  isWritebackEnabled: false
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: projects-lab
spec:
  origin: {name: projects}
  storage: {size: 10Gi}
