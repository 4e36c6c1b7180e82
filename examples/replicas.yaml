# An origin that outlives a machine, and a cache whose clients are shared among three pods.
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata:
  name: builds
spec:
  storage: {size: 100Gi}
  replicas: 3
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: builds-farm
spec:
  origin: {name: builds}
  storage: {size: 10Gi}
  constituents: 3
