# An origin with one user, and a write-back cache that serves SMB to an office; see docs/smb.md.
# Change the password first. "kubectl get flexcachevolume office-here -o jsonpath={.status.smbPath}" gives the share's path.
apiVersion: v1
kind: Secret
metadata:
  name: office-users
stringData:
  users.yaml: |
    users:
      - {name: editor, uid: 1001, gid: 1100, password: "change me"}
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata:
  name: office
spec:
  storage: {size: 100Gi}
  identity: {usersSecretName: office-users}
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: office-here
spec:
  origin: {name: office}
  storage: {size: 10Gi}
  isWritebackEnabled: true
  smb: {enabled: true, encryption: Required}
