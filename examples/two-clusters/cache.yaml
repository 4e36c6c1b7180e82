# For the far cluster. Copy the offer there first:
#   kubectl --context home get secret projects-offer-paris -o jsonpath='{.data.offer}' | base64 -d |
#     kubectl --context paris create secret generic projects-offer --from-file=offer=/dev/stdin
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheVolume
metadata:
  name: projects-paris
spec:
  origin: {offerSecretName: projects-offer}
  storage: {size: 10Gi}
  isWritebackEnabled: true
