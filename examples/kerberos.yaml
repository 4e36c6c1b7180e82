# An origin that knows two users, and a cache that serves only clients with a Kerberos ticket; see docs/identity.md.
# First give the cache its keys: kubectl create secret generic studio-keytab --from-file=keytab=FILE
apiVersion: v1
kind: Secret
metadata:
  name: studio-users
stringData:
  users.yaml: |
    users:
      - {name: editor, uid: 1001, gid: 1100}
      - {name: render, uid: 1002, gid: 1200, groups: [1100], principals: [farm/render@EXAMPLE.COM]}
    groups:
      - {name: film, gid: 1100}
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata:
  name: studio
spec:
  storage: {size: 100Gi}
  identity: {domain: example.com, usersSecretName: studio-users}
---
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: studio-here
spec:
  origin: {name: studio}
  storage: {size: 10Gi}
  export: {security: [krb5p], keytabSecretName: studio-keytab}
