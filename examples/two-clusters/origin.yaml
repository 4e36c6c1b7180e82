# For the origin's cluster. The operator writes the offer to the Secret projects-offer-paris, with the load balancer's
# address in it; set peering.advertisedAddress if the far cluster dials another.
apiVersion: flexcache.io/v1alpha1
kind: FlexCacheOrigin
metadata:
  name: projects
spec:
  storage: {size: 100Gi}
  peering:
    service: {type: LoadBalancer}
    offers:
      - name: paris
