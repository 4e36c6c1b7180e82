# The source of truth. Its data outlives the resource unless deletionPolicy is Delete.
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata:
  name: projects
spec:
  storage: {size: 100Gi}
