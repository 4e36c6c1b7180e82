---
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  annotations:
    helm.sh/resource-policy: "keep"
  name: "flexcachevolumes.flexcache.io"
spec:
  group: "flexcache.io"
  names:
    kind: "FlexCacheVolume"
    categories:
    - "flexcache"
    plural: "flexcachevolumes"
    shortNames:
    - "fcv"
    singular: "flexcachevolume"
  scope: "Namespaced"
  versions:
  - additionalPrinterColumns:
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
      name: "Ready"
      priority: 0
      type: "string"
    - jsonPath: ".status.conditions[?(@.type==\"Ready\")].reason"
      name: "Reason"
      priority: 0
      type: "string"
    - jsonPath: ".status.conditions[?(@.type==\"Connected\")].status"
      name: "Connected"
      priority: 0
      type: "string"
    - jsonPath: ".status.mode"
      name: "Mode"
      priority: 0
      type: "string"
    - jsonPath: ".status.dirty"
      name: "Dirty"
      priority: 0
      type: "string"
    - jsonPath: ".status.cached"
      name: "Cached"
      priority: 0
      type: "string"
    - jsonPath: ".status.readyPods"
      name: "Pods"
      priority: 0
      type: "string"
    - jsonPath: ".status.conditions[?(@.type==\"Redundant\")].status"
      name: "Redundant"
      priority: 1
      type: "string"
    - jsonPath: ".status.leader"
      name: "Leader"
      priority: 1
      type: "string"
    - jsonPath: ".metadata.creationTimestamp"
      name: "Age"
      priority: 0
      type: "date"
    name: "v1alpha1"
    schema:
      openAPIV3Schema:
        properties:
          spec:
            properties:
              auditTo:
                default: "File"
                description: "Where this node writes audit lines: to files on its\
                  \ disk, or to the pod's log. Applies live."
                enum:
                - "File"
                - "Stdout"
                type: "string"
              constituents:
                default: 1
                description: "How many caches serve the claim, each with a pod and\
                  \ a disk of storage.size. One that is taken away flushes first."
                maximum: 32.0
                minimum: 1.0
                type: "integer"
              export:
                default: {}
                description: "What the cache's NFS clients get."
                properties:
                  allowedNetworks:
                    default: []
                    description: "Networks, like 10.0.0.0/8, that may mount; all if\
                      \ empty. Mounts come from the addresses of Kubernetes nodes,\
                      \ not of pods. Applies live."
                    items:
                      maxLength: 49
                      pattern: "^[0-9A-Fa-f:.]{2,45}/[0-9]{1,3}$"
                      type: "string"
                    maxItems: 64
                    type: "array"
                  junctionPath:
                    default: "/vol"
                    description: "The path that clients mount."
                    maxLength: 512
                    pattern: "^(/[A-Za-z0-9_][A-Za-z0-9_.-]{0,62}){1,8}$"
                    type: "string"
                    x-kubernetes-validations:
                    - message: "junctionPath cannot change, since mounts name it"
                      rule: "self == oldSelf"
                  kerberosContextLifetime:
                    default: "15m"
                    description: "How long a Kerberos client may go on before it must\
                      \ show a valid ticket again, from 2s to 1d. Applies live."
                    maxLength: 32
                    pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                      \ ?)+$"
                    type: "string"
                  keytabSecretName:
                    description: "A Secret whose key \"keytab\" has the keys of nfs/HOST\
                      \ and, for SMB, cifs/HOST, which turn Kerberos on. The node\
                      \ follows changes to its content."
                    maxLength: 253
                    pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  mountOptions:
                    default:
                    - "vers=4.1"
                    - "hard"
                    - "proto=tcp"
                    - "port=2049"
                    description: "The PersistentVolume's mount options, to which the\
                      \ operator adds sec= and xprtsec= as security and requireTls\
                      \ need. A change affects later mounts."
                    items:
                      type: "string"
                    maxItems: 32
                    type: "array"
                  nfsLease:
                    default: "90s"
                    description: "How long an NFSv4 client may be silent before its\
                      \ locks can go to another, from 10s to 1h. Applies live."
                    maxLength: 32
                    pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                      \ ?)+$"
                    type: "string"
                  ownerNames:
                    default: "Kerberos"
                    description: "Which NFSv4 clients see owners as name@domain. The\
                      \ others see numbers. Applies live."
                    enum:
                    - "All"
                    - "Kerberos"
                    type: "string"
                  portmap:
                    default: false
                    description: "Serve a portmapper, NFSv3 locks and rquota. The\
                      \ Service gains port 111, and UDP. A change restarts the pod."
                    type: "boolean"
                  readOnly:
                    default: false
                    description: "Refuse every change from this node's clients. Applies\
                      \ live."
                    type: "boolean"
                  requireTls:
                    default: false
                    description: "Serve the volume only to clients that use TLS. Applies\
                      \ live."
                    type: "boolean"
                  security:
                    default:
                    - "sys"
                    - "krb5"
                    - "krb5i"
                    - "krb5p"
                    description: "The flavours that clients may use: sys, krb5, krb5i\
                      \ or krb5p. The claim mounts with the first. Applies live."
                    items:
                      pattern: "^(sys|krb5|krb5i|krb5p)$"
                      type: "string"
                    maxItems: 4
                    minItems: 1
                    type: "array"
                  squash:
                    default: "None"
                    description: "Whose requests run as nobody: no one's, root's or\
                      \ everyone's. Applies live."
                    enum:
                    - "All"
                    - "None"
                    - "Root"
                    type: "string"
                  tlsClientCaSecretName:
                    description: "A Secret whose \"ca.crt\" has the authorities of\
                      \ which a TLS client must show a certificate."
                    maxLength: 253
                    pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  tlsSecretName:
                    description: "A Secret with \"tls.crt\" and \"tls.key\", for clients\
                      \ that ask for TLS. The node follows changes to its content."
                    maxLength: 253
                    pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - message: "the claim mounts with the first of security, and Kerberos\
                    \ needs keytabSecretName"
                  rule: "!has(self.security) || self.security[0] == 'sys' || has(self.keytabSecretName)"
                - message: "requireTls and tlsClientCaSecretName need tlsSecretName"
                  rule: "has(self.tlsSecretName) || !(has(self.tlsClientCaSecretName)\
                    \ || has(self.requireTls) && self.requireTls)"
              isWritebackEnabled:
                default: false
                description: "If true, writes are acknowledged from the cache's own\
                  \ disk and flushed behind. If false, each waits for the origin.\
                  \ Applies live."
                type: "boolean"
              maxRebuildBytesPerSecond:
                default: "100Mi"
                description: "Bytes per second that a new or emptied replica copies\
                  \ from the leader; 0 is no limit. Applies live."
                maxLength: 24
                pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                  \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                x-kubernetes-validations:
                - message: "the rate must be at least 1Mi"
                  rule: "type(self) == int ? self == 0 || self >= 1048576 : self ==\
                    \ '0' || !isQuantity(self) || quantity(self).compareTo(quantity('1Mi'))\
                    \ >= 0"
                x-kubernetes-int-or-string: true
                minimum: 0
              maxWanBytesPerSecond:
                description: "Bytes per second to the origin, and as many from it,\
                  \ such as 10Mi; no limit if not given. Applies live."
                maxLength: 24
                pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                  \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                x-kubernetes-validations:
                - message: "the rate must be at least 64Ki"
                  rule: "type(self) == int ? self == 0 || self >= 65536 : self ==\
                    \ '0' || !isQuantity(self) || quantity(self).compareTo(quantity('64Ki'))\
                    \ >= 0"
                x-kubernetes-int-or-string: true
                minimum: 0
              networkPolicy:
                default: {}
                description: "A NetworkPolicy for the pod."
                properties:
                  clientNetworks:
                    default: []
                    description: "Networks that may reach NFS and SMB. The kubelet\
                      \ mounts from the host, so these must cover the Kubernetes nodes."
                    items:
                      maxLength: 49
                      pattern: "^[0-9A-Fa-f:.]{2,45}/[0-9]{1,3}$"
                      type: "string"
                    maxItems: 64
                    type: "array"
                  enabled:
                    default: false
                    description: "Whether to make one. It leaves the admin port open,\
                      \ for probes, metrics and the operator."
                    type: "boolean"
                  peerNetworks:
                    default: []
                    description: "At an origin, networks that may reach the peering\
                      \ port, besides the caches of this cluster."
                    items:
                      maxLength: 49
                      pattern: "^[0-9A-Fa-f:.]{2,45}/[0-9]{1,3}$"
                      type: "string"
                    maxItems: 64
                    type: "array"
                type: "object"
                x-kubernetes-validations:
                - message: "clientNetworks must hold the addresses of the Kubernetes\
                    \ nodes, which make the mounts"
                  rule: "!has(self.enabled) || !self.enabled || size(self.clientNetworks)\
                    \ > 0"
              origin:
                description: "The origin to cache, by name or by offer."
                properties:
                  address:
                    description: "HOST:PORT to dial in place of the offer's address.\
                      \ A change restarts the pod."
                    maxLength: 260
                    pattern: "^([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:.]+\\]):[0-9]{1,5}$"
                    type: "string"
                  name:
                    description: "A FlexCacheOrigin in this cluster."
                    maxLength: 45
                    minLength: 1
                    pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  namespace:
                    description: "Its namespace, if not this one. The origin must\
                      \ allow ours in peering.allowedNamespaces."
                    maxLength: 63
                    minLength: 1
                    pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  offerSecretName:
                    description: "For an origin elsewhere: a Secret in this namespace\
                      \ whose key \"offer\" holds an offer, and \"offer-1\" and so\
                      \ on those of further constituents. It is needed only until\
                      \ the cache has enrolled."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - message: "give exactly one of name and offerSecretName"
                  rule: "has(self.name) != has(self.offerSecretName)"
                - message: "namespace goes only with name"
                  rule: "has(self.name) || !has(self.__namespace__)"
                - message: "a cache's origin cannot change, though its address can"
                  rule: "has(self.name) == has(oldSelf.name) && (!has(self.name) ||\
                    \ self.name == oldSelf.name) && has(self.__namespace__) == has(oldSelf.__namespace__)\
                    \ && (!has(self.__namespace__) || self.__namespace__ == oldSelf.__namespace__)\
                    \ && has(self.offerSecretName) == has(oldSelf.offerSecretName)\
                    \ && (!has(self.offerSecretName) || self.offerSecretName == oldSelf.offerSecretName)"
              pod:
                default: {}
                description: "The cache's pod. A change restarts it; dirty data survives\
                  \ that."
                properties:
                  affinity:
                    description: "Affinity, as in a pod."
                    properties:
                      nodeAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                preference:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchFields:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                  type: "object"
                                weight:
                                  type: "integer"
                              type: "object"
                            type: "array"
                          requiredDuringSchedulingIgnoredDuringExecution:
                            properties:
                              nodeSelectorTerms:
                                items:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchFields:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                  type: "object"
                                type: "array"
                            type: "object"
                        type: "object"
                      podAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                podAffinityTerm:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: "string"
                                              operator:
                                                type: "string"
                                              values:
                                                items:
                                                  type: "string"
                                                type: "array"
                                            type: "object"
                                          type: "array"
                                        matchLabels:
                                          additionalProperties:
                                            type: "string"
                                          type: "object"
                                      type: "object"
                                    matchLabelKeys:
                                      items:
                                        type: "string"
                                      type: "array"
                                    mismatchLabelKeys:
                                      items:
                                        type: "string"
                                      type: "array"
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: "string"
                                              operator:
                                                type: "string"
                                              values:
                                                items:
                                                  type: "string"
                                                type: "array"
                                            type: "object"
                                          type: "array"
                                        matchLabels:
                                          additionalProperties:
                                            type: "string"
                                          type: "object"
                                      type: "object"
                                    namespaces:
                                      items:
                                        type: "string"
                                      type: "array"
                                    topologyKey:
                                      type: "string"
                                  type: "object"
                                weight:
                                  type: "integer"
                              type: "object"
                            type: "array"
                          requiredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                labelSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchLabels:
                                      additionalProperties:
                                        type: "string"
                                      type: "object"
                                  type: "object"
                                matchLabelKeys:
                                  items:
                                    type: "string"
                                  type: "array"
                                mismatchLabelKeys:
                                  items:
                                    type: "string"
                                  type: "array"
                                namespaceSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchLabels:
                                      additionalProperties:
                                        type: "string"
                                      type: "object"
                                  type: "object"
                                namespaces:
                                  items:
                                    type: "string"
                                  type: "array"
                                topologyKey:
                                  type: "string"
                              type: "object"
                            type: "array"
                        type: "object"
                      podAntiAffinity:
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                podAffinityTerm:
                                  properties:
                                    labelSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: "string"
                                              operator:
                                                type: "string"
                                              values:
                                                items:
                                                  type: "string"
                                                type: "array"
                                            type: "object"
                                          type: "array"
                                        matchLabels:
                                          additionalProperties:
                                            type: "string"
                                          type: "object"
                                      type: "object"
                                    matchLabelKeys:
                                      items:
                                        type: "string"
                                      type: "array"
                                    mismatchLabelKeys:
                                      items:
                                        type: "string"
                                      type: "array"
                                    namespaceSelector:
                                      properties:
                                        matchExpressions:
                                          items:
                                            properties:
                                              key:
                                                type: "string"
                                              operator:
                                                type: "string"
                                              values:
                                                items:
                                                  type: "string"
                                                type: "array"
                                            type: "object"
                                          type: "array"
                                        matchLabels:
                                          additionalProperties:
                                            type: "string"
                                          type: "object"
                                      type: "object"
                                    namespaces:
                                      items:
                                        type: "string"
                                      type: "array"
                                    topologyKey:
                                      type: "string"
                                  type: "object"
                                weight:
                                  type: "integer"
                              type: "object"
                            type: "array"
                          requiredDuringSchedulingIgnoredDuringExecution:
                            items:
                              properties:
                                labelSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchLabels:
                                      additionalProperties:
                                        type: "string"
                                      type: "object"
                                  type: "object"
                                matchLabelKeys:
                                  items:
                                    type: "string"
                                  type: "array"
                                mismatchLabelKeys:
                                  items:
                                    type: "string"
                                  type: "array"
                                namespaceSelector:
                                  properties:
                                    matchExpressions:
                                      items:
                                        properties:
                                          key:
                                            type: "string"
                                          operator:
                                            type: "string"
                                          values:
                                            items:
                                              type: "string"
                                            type: "array"
                                        type: "object"
                                      type: "array"
                                    matchLabels:
                                      additionalProperties:
                                        type: "string"
                                      type: "object"
                                  type: "object"
                                namespaces:
                                  items:
                                    type: "string"
                                  type: "array"
                                topologyKey:
                                  type: "string"
                              type: "object"
                            type: "array"
                        type: "object"
                    type: "object"
                  annotations:
                    additionalProperties:
                      type: "string"
                    default: {}
                    description: "More annotations for the pod."
                    type: "object"
                  image:
                    description: "The node's image. If not given, the one that the\
                      \ operator was installed with, so that upgrading the operator\
                      \ upgrades the node."
                    minLength: 1
                    type: "string"
                  imagePullSecrets:
                    default: []
                    description: "Secrets for pulling the image, as in a pod."
                    items:
                      properties:
                        name:
                          type: "string"
                      type: "object"
                    type: "array"
                  labels:
                    additionalProperties:
                      type: "string"
                    default: {}
                    description: "More labels for the pod."
                    type: "object"
                  nodeSelector:
                    additionalProperties:
                      type: "string"
                    default: {}
                    description: "Labels that the Kubernetes node must have."
                    type: "object"
                  priorityClassName:
                    description: "The pod's priority class. Give one at least as high\
                      \ as its consumers', which hang without it."
                    type: "string"
                  resources:
                    description: "Requests and limits, as in a container. If not given,\
                      \ 250m of CPU and 1Gi of memory are requested, and memory is\
                      \ limited to 2Gi. The heap gets 40% of the memory limit and\
                      \ direct buffers 25%."
                    properties:
                      claims:
                        items:
                          properties:
                            name:
                              type: "string"
                            request:
                              type: "string"
                          type: "object"
                        type: "array"
                      limits:
                        additionalProperties:
                          anyOf:
                          - type: "integer"
                          - type: "string"
                          x-kubernetes-int-or-string: true
                          pattern: "^[+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][-+]?[0-9]{1,2})?$"
                        type: "object"
                      requests:
                        additionalProperties:
                          anyOf:
                          - type: "integer"
                          - type: "string"
                          x-kubernetes-int-or-string: true
                          pattern: "^[+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][-+]?[0-9]{1,2})?$"
                        type: "object"
                    type: "object"
                  terminationGracePeriodSeconds:
                    default: 120
                    description: "The longest that a stopping node may take to flush\
                      \ and to wait for pods that unmount. It stops sooner when it\
                      \ has no such work."
                    maximum: 86400.0
                    minimum: 15.0
                    type: "integer"
                  tolerations:
                    default: []
                    description: "Tolerations, as in a pod."
                    items:
                      properties:
                        effect:
                          type: "string"
                        key:
                          type: "string"
                        operator:
                          type: "string"
                        tolerationSeconds:
                          type: "integer"
                        value:
                          type: "string"
                      type: "object"
                    type: "array"
                type: "object"
              qos:
                default: {}
                description: "Limits on this node's clients, who wait when they are\
                  \ over one. Applies live."
                properties:
                  maxBytesPerSecond:
                    description: "Bytes read and written per second, such as 200Mi;\
                      \ no limit if not given."
                    maxLength: 24
                    pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                      \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                    x-kubernetes-validations:
                    - message: "the rate must be at least 64Ki"
                      rule: "type(self) == int ? self == 0 || self >= 65536 : self\
                        \ == '0' || !isQuantity(self) || quantity(self).compareTo(quantity('64Ki'))\
                        \ >= 0"
                    x-kubernetes-int-or-string: true
                    minimum: 0
                  maxOperationsPerSecond:
                    default: 0
                    description: "NFS and SMB requests per second, of all clients\
                      \ together; 0 is no limit."
                    maximum: 9.99999999E8
                    minimum: 0.0
                    type: "integer"
                type: "object"
              replicas:
                default: 1
                description: "How many pods keep a copy of the disk. A write is acknowledged\
                  \ once most of them have it. Going from 1 to more, or back, restarts\
                  \ the pod."
                type: "integer"
                x-kubernetes-validations:
                - message: "replicas must be 1, 3 or 5"
                  rule: "self in [1, 3, 5]"
              requireAdminTls:
                default: false
                description: "If true, the admin port takes only health checks and\
                  \ metrics in plain HTTP, so commands of a release without TLS are\
                  \ refused. Applies live."
                type: "boolean"
              service:
                default: {}
                description: "The Service for NFS and SMB."
                properties:
                  annotations:
                    additionalProperties:
                      type: "string"
                    default: {}
                    description: "Annotations for the Service, such as a load balancer's."
                    type: "object"
                  type:
                    default: "ClusterIP"
                    description: "The Service's type."
                    enum:
                    - "ClusterIP"
                    - "LoadBalancer"
                    - "NodePort"
                    type: "string"
                type: "object"
              smb:
                default: {}
                description: "SMB, for Windows and Mac clients. The rules of export\
                  \ hold for them too."
                properties:
                  enabled:
                    default: false
                    description: "Serve the share vol. The Service gains port 445.\
                      \ A change restarts the pod."
                    type: "boolean"
                  encryption:
                    default: "Offered"
                    description: "Whether clients may choose to encrypt their messages,\
                      \ or must. Applies live."
                    enum:
                    - "Offered"
                    - "Required"
                    type: "string"
                  guest:
                    default: false
                    description: "Let clients in as nobody if they give no name, or\
                      \ one that the identity map lacks. Applies live."
                    type: "boolean"
                  kerberosLifetime:
                    default: "10h"
                    description: "How long a session may go on before it must show\
                      \ a valid Kerberos ticket again, from 2s to 7d. Applies live."
                    maxLength: 32
                    pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                      \ ?)+$"
                    type: "string"
                  signing:
                    default: "Required"
                    description: "Whether clients must sign their messages, or may\
                      \ choose. Applies live."
                    enum:
                    - "Offered"
                    - "Required"
                    type: "string"
                type: "object"
              storage:
                description: "The disk that holds cached and dirty data. It can be\
                  \ much smaller than the origin's."
                properties:
                  compression:
                    default: false
                    description: "Whether the node compresses the data that it stores\
                      \ from now on. Applies live."
                    type: "boolean"
                  deduplication:
                    default: false
                    description: "Whether the node stores equal blocks once from now\
                      \ on. A cache does so for clean data. Applies live."
                    type: "boolean"
                  encryptionKeySecretName:
                    description: "A Secret in this namespace whose entry \"key\" encrypts\
                      \ the node's disk; \"previous-key\" is the one that it replaces.\
                      \ Without the key the data is lost. A change restarts the pod."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  size:
                    description: "Such as 100Gi. It can grow while clients work, if\
                      \ the storage class allows expansion."
                    maxLength: 20
                    pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([kMGTP]|[KMGTP]i|[eE][+]?[0-9]{1,2})?$"
                    type: "string"
                    x-kubernetes-validations:
                    - message: "the size must be at least 64Mi"
                      rule: "quantity(self).compareTo(quantity('64Mi')) >= 0"
                    - message: "storage can grow, but not shrink"
                      rule: "quantity(self).compareTo(quantity(oldSelf)) >= 0"
                  storageClassName:
                    description: "The class of the node's own claim. The cluster's\
                      \ default class if not given. Naming another moves the data\
                      \ there."
                    maxLength: 253
                    type: "string"
                  volumeName:
                    description: "A PersistentVolume to adopt, such as one retained\
                      \ from a resource of another name."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                required:
                - "size"
                type: "object"
                x-kubernetes-validations:
                - message: "volumeName cannot change"
                  rule: "has(self.volumeName) == has(oldSelf.volumeName) && (!has(self.volumeName)\
                    \ || self.volumeName == oldSelf.volumeName)"
                - message: "encryption cannot be turned on or off; clone the origin,\
                    \ or replace the cache"
                  rule: "has(self.encryptionKeySecretName) == has(oldSelf.encryptionKeySecretName)"
              whenDisconnected:
                default: "Wait"
                description: "What reads do while the origin cannot be reached. ServeCached\
                  \ may give stale data. Applies live."
                enum:
                - "ServeCached"
                - "Wait"
                type: "string"
            required:
            - "origin"
            - "storage"
            type: "object"
            x-kubernetes-validations:
            - message: "give several replicas or several constituents, but not both"
              rule: "self.replicas == 1 || self.constituents == 1"
            description: "What is wanted."
          status:
            properties:
              cacheId:
                description: "What the origin knows this cache as."
                type: "string"
              cached:
                description: "The same, for people."
                type: "string"
              cachedBytes:
                description: "Bytes that the cache holds."
                type: "integer"
              clusterIP:
                description: "The NFS Service's address, which is kept if the Service\
                  \ is made again."
                type: "string"
              conditions:
                description: "Ready, Applied, Healthy, Connected, WritebackActive,\
                  \ ServingStale, FilesSetAside; Redundant with replicas, ConstituentsReady\
                  \ with constituents; and, during deletion, Deleting."
                items:
                  properties:
                    lastTransitionTime:
                      description: "When the status last changed."
                      type: "string"
                    message:
                      description: "Why, and what to do."
                      type: "string"
                    observedGeneration:
                      description: "The generation that it was worked out for."
                      type: "integer"
                    reason:
                      description: "Why, in one word."
                      type: "string"
                    status:
                      description: "True, False or Unknown."
                      type: "string"
                    type:
                      description: "What the condition is about."
                      type: "string"
                  required:
                  - "status"
                  - "type"
                  type: "object"
                type: "array"
              constituents:
                description: "The constituents, while there are several. The figures\
                  \ above are then those of all together."
                items:
                  properties:
                    cacheId:
                      description: "What the origin knows it as."
                      type: "string"
                    cachedBytes:
                      description: "Bytes that it holds."
                      type: "integer"
                    dirtyBytes:
                      description: "Bytes that only it has."
                      type: "integer"
                    mode:
                      description: "WriteBack, WriteAround, Draining or Unknown."
                      type: "string"
                    number:
                      description: "Its number, from 0."
                      type: "integer"
                    pod:
                      description: "Its pod."
                      type: "string"
                    state:
                      description: "Serving, Leaving, or the reason why it is not\
                        \ ready."
                      type: "string"
                  type: "object"
                type: "array"
              dirty:
                description: "The same, for people."
                type: "string"
              dirtyBytes:
                description: "Bytes that the origin lacks."
                type: "integer"
              hitPercent:
                description: "The share of requests served without the origin, since\
                  \ the pod started."
                type: "integer"
              leader:
                description: "The pod of the replica that leads."
                type: "string"
              mode:
                description: "WriteBack, WriteAround, Draining or Unknown; Mixed if\
                  \ constituents differ."
                type: "string"
              observedGeneration:
                description: "The generation that this status was worked out for."
                type: "integer"
              oldestDirtySeconds:
                description: "The age of the oldest change that the origin lacks."
                type: "integer"
              originSettings:
                additionalProperties:
                  type: "string"
                description: "The origin's settings that have reached this cache,\
                  \ and differ from their defaults."
                type: "object"
              pod:
                description: "The pod that commands reach: the only one, the leader,\
                  \ or the first constituent's."
                type: "string"
              readyPods:
                description: "Ready pods and all pods, as 2/3."
                type: "string"
              replicas:
                description: "The replicas, while there are several."
                items:
                  properties:
                    lagEntries:
                      description: "Entries of the leader's log that it lacks."
                      type: "integer"
                    lagSeconds:
                      description: "The age of the oldest of those."
                      type: "integer"
                    machine:
                      description: "The Kubernetes node that the pod is on."
                      type: "string"
                    message:
                      description: "The same as a sentence, with its cause."
                      type: "string"
                    pod:
                      description: "Its pod, which is also its name."
                      type: "string"
                    state:
                      description: "Leading, Following, Lagging, Rebuilding, Waiting,\
                        \ Stopping, Unreachable or Fenced."
                      type: "string"
                  type: "object"
                type: "array"
              roundTripMillis:
                description: "The round trip to the origin, while it is connected."
                type: "integer"
              savedBytes:
                description: "What deduplication saves."
                type: "integer"
              settings:
                additionalProperties:
                  type: "string"
                description: "The live settings in effect at the node that differ\
                  \ from their defaults."
                type: "object"
              smbPath:
                description: "The SMB share's UNC path, at the load balancer if the\
                  \ Service has one."
                type: "string"
              updatedAt:
                description: "When this status was written."
                type: "string"
              writeDelegations:
                description: "Write delegations that the cache holds."
                type: "integer"
            type: "object"
            description: "What the node reports. Figures are refreshed at most every\
              \ 30 seconds. One that is not known is left out, or reads \"unknown\"\
              ."
        type: "object"
        x-kubernetes-validations:
        - message: "the name must start with a letter, and have at most 45 lower-case\
            \ letters, digits and hyphens"
          rule: "self.metadata.name.matches('^[a-z]([-a-z0-9]{0,43}[a-z0-9])?$')"
        required:
        - "spec"
        description: "A cache of one origin. Applications mount it ReadWriteMany,\
          \ through a claim of the same name."
    served: true
    storage: true
    subresources:
      status: {}
