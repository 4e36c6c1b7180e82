# An origin that backs itself up and keeps cold data in a bucket, and a mirror of it. See docs/buckets.md and docs/mirrors.md.
#   kubectl create secret generic vault --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=...
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata: {name: archive}
spec:
  storage: {size: 100Gi, deduplication: true}
  bucket: {url: "s3://vault/archive", endpoint: "https://s3.example.com", secretName: vault}
  backupSchedule: [{every: 1h, keep: 24}, {every: 1d, keep: 30}]
  tiering: {size: 10Ti, after: 7d}
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata: {name: archive-west}
spec:
  storage: {size: 100Gi}
  bucket: {url: "s3://vault/archive-west", endpoint: "https://s3.example.com", secretName: vault}
  tiering: {size: 10Ti}
  mirror: {origin: archive}
