# The chart with its default values; make generate writes this file.
#   kubectl apply -f helm/install.yaml
# Deleting these objects deletes the CRDs, and so every origin and cache.
apiVersion: v1
kind: Namespace
metadata:
  name: flexcache-system
---
# Source: flexcache/templates/rbac.yaml
apiVersion: v1
kind: ServiceAccount
metadata:
  name: flexcache-operator
  namespace: "flexcache-system"
---
# Source: flexcache/templates/crds.yaml
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  annotations:
    helm.sh/resource-policy: "keep"
  name: "flexcacheorigins.flexcache.io"
spec:
  group: "flexcache.io"
  names:
    kind: "FlexCacheOrigin"
    categories:
    - "flexcache"
    plural: "flexcacheorigins"
    shortNames:
    - "fco"
    singular: "flexcacheorigin"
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
    - jsonPath: ".spec.storage.size"
      name: "Size"
      priority: 0
      type: "string"
    - jsonPath: ".status.free"
      name: "Free"
      priority: 0
      type: "string"
    - jsonPath: ".status.connectedCaches"
      name: "Caches"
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
    - jsonPath: ".status.backups.lastTaken"
      name: "Backup"
      priority: 1
      type: "date"
    - jsonPath: ".status.mirror.state"
      name: "Mirror"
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
              accessTimePeriod:
                default: "1h"
                description: "How often each site reports its reads, from 1s to 7d.\
                  \ Applies live."
                maxLength: 32
                pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                  \ ?)+$"
                type: "string"
              accessTimes:
                default: false
                description: "Whether reads set access times. Applies live."
                type: "boolean"
              audit:
                default: "None"
                description: "What is audited at every site: nothing, changes, or\
                  \ reads too. Applies live."
                enum:
                - "All"
                - "Changes"
                - "None"
                type: "string"
              auditTo:
                default: "File"
                description: "Where this node writes audit lines: to files on its\
                  \ disk, or to the pod's log. Applies live."
                enum:
                - "File"
                - "Stdout"
                type: "string"
              backupSchedule:
                default: []
                description: "Backups that the origin takes to its bucket, and deletes,\
                  \ by itself. One backup serves every rule. Applies live."
                items:
                  properties:
                    every:
                      description: "The time between them, such as 1h30m or 1d; at\
                        \ least 5s."
                      maxLength: 32
                      pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                        \ ?)+$"
                      type: "string"
                    keep:
                      description: "How many of them to keep."
                      maximum: 200.0
                      minimum: 1.0
                      type: "integer"
                  required:
                  - "every"
                  - "keep"
                  type: "object"
                maxItems: 8
                type: "array"
              bucket:
                description: "Where scheduled backups and cold data go, and the keys\
                  \ for it."
                properties:
                  endpoint:
                    description: "The S3 service, like https://s3.example.com:9000.\
                      \ Amazon's if not given. Applies live."
                    maxLength: 280
                    pattern: "^(https?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}\\\
                      ])(:[0-9]{1,5})?/?)?$"
                    type: "string"
                  region:
                    description: "The bucket's region, if its service needs to be\
                      \ told. Applies live."
                    pattern: "^([A-Za-z0-9][A-Za-z0-9_-]{0,62})?$"
                    type: "string"
                  secretName:
                    description: "A Secret in this namespace with AWS_ACCESS_KEY_ID\
                      \ and AWS_SECRET_ACCESS_KEY, and perhaps AWS_SESSION_TOKEN and\
                      \ ca.crt. Without it the pod uses its machine's role. Naming\
                      \ another restarts the pod; new keys in it apply live."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  url:
                    description: "Like s3://NAME/PREFIX. The bucket must exist, and\
                      \ each volume needs a prefix of its own. Applies live."
                    maxLength: 900
                    pattern: "^(s3://[a-z0-9][a-z0-9._-]{1,61}[a-z0-9](/[A-Za-z0-9_][A-Za-z0-9_.=+-]{0,99}){0,8}/?)?$"
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - message: "give url, or for a thin clone at least secretName"
                  rule: "has(self.url) || has(self.secretName)"
              deletionPolicy:
                default: "Retain"
                description: "What deleting the resource does to the data. Retain\
                  \ keeps its claim, which a new origin of the same name adopts."
                enum:
                - "Delete"
                - "Retain"
                type: "string"
              export:
                default: {}
                description: "What the origin's own NFS clients get."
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
              globalFileLocking:
                default: false
                description: "If true, read leases never lapse: a cut-off cache serves\
                  \ current data, and writers that conflict with it wait. Applies\
                  \ live."
                type: "boolean"
              identity:
                default: {}
                description: "The users and groups that every site knows."
                properties:
                  domain:
                    description: "What follows the @ in owners' names, as in the clients'\
                      \ idmapd.conf. With none, owners are numbers. Applies live."
                    pattern: "^([A-Za-z0-9][A-Za-z0-9_.-]{0,252})?$"
                    type: "string"
                  ldap:
                    description: "A directory of users and groups, which the origin\
                      \ reads over TLS."
                    properties:
                      base:
                        description: "The entry under which the users and groups are,\
                          \ like dc=example,dc=com. Applies live."
                        maxLength: 1024
                        pattern: "^([^=\\n]+=.+)?$"
                        type: "string"
                      bindDn:
                        description: "Whom the origin reads as. With none, it reads\
                          \ anonymously. Applies live."
                        maxLength: 1024
                        pattern: "^.*$"
                        type: "string"
                      caSecretName:
                        description: "A Secret whose \"ca.crt\" has the authority\
                          \ of the servers' certificates. With none, Java's public\
                          \ ones are trusted."
                        maxLength: 253
                        pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                        type: "string"
                      filter:
                        description: "Which users count, like (department=film). With\
                          \ none, all do. Applies live."
                        maxLength: 4096
                        pattern: "^([(].+[)])?$"
                        type: "string"
                      passwordSecretName:
                        description: "A Secret whose key \"password\" is that of bindDn."
                        maxLength: 253
                        pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                        type: "string"
                      refresh:
                        default: "5m"
                        description: "How often the origin reads the directory again,\
                          \ from 5s to 1d. Applies live."
                        maxLength: 32
                        pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                          \ ?)+$"
                        type: "string"
                      schema:
                        default: "Rfc2307"
                        description: "The kind of directory. Applies live."
                        enum:
                        - "ActiveDirectory"
                        - "Rfc2307"
                        type: "string"
                      urls:
                        description: "The servers, like ldaps://ldap.example.com,\
                          \ tried in order. One that begins ldap:// must have StartTLS.\
                          \ Applies live."
                        items:
                          maxLength: 300
                          pattern: "^ldaps?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\\
                            [[0-9A-Fa-f:.]{2,45}\\])(:[0-9]{1,5})?/?$"
                          type: "string"
                        maxItems: 8
                        minItems: 1
                        type: "array"
                    required:
                    - "base"
                    - "urls"
                    type: "object"
                    x-kubernetes-validations:
                    - message: "bindDn and passwordSecretName go together"
                      rule: "has(self.bindDn) == has(self.passwordSecretName)"
                  usersSecretName:
                    description: "A Secret whose key \"users.yaml\" lists users and\
                      \ groups. The origin follows changes to its content."
                    maxLength: 253
                    pattern: "^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$"
                    type: "string"
                type: "object"
              maxFolderEntries:
                default: 0
                description: "The most names in one folder, at every site; 0 is no\
                  \ limit. Applies live."
                maximum: 9.99999999E8
                minimum: 0.0
                type: "integer"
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
              minReadAhead:
                description: "How much every cache fetches past a read that missed,\
                  \ such as 1Mi. Applies live."
                maxLength: 24
                pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                  \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                x-kubernetes-validations:
                - message: "minReadAhead must be at most 16Mi"
                  rule: "type(self) == int ? self <= 16777216 : !isQuantity(self)\
                    \ || quantity(self).compareTo(quantity('16Mi')) <= 0"
                x-kubernetes-int-or-string: true
                minimum: 0
              mirror:
                description: "Makes this a read-only mirror of another origin, until\
                  \ it is promoted. Adding or removing it restarts the pod."
                properties:
                  address:
                    description: "HOST:PORT to dial in place of the offer's address.\
                      \ A change restarts the pod."
                    maxLength: 260
                    pattern: "^([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:.]+\\]):[0-9]{1,5}$"
                    type: "string"
                  namespace:
                    description: "Its namespace, if not this one. It must allow ours\
                      \ in peering.allowedNamespaces."
                    maxLength: 63
                    minLength: 1
                    pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  offerSecretName:
                    description: "For an origin elsewhere: a Secret in this namespace\
                      \ whose key \"offer\" holds an offer for a mirror."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  origin:
                    description: "The FlexCacheOrigin in this cluster to follow."
                    maxLength: 45
                    minLength: 1
                    pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  promote:
                    default: "Never"
                    description: "Planned has the followed origin hand over, and loses\
                      \ nothing. Forced goes on without it, and loses what the mirror\
                      \ lacks. Neither can be taken back."
                    enum:
                    - "Forced"
                    - "Never"
                    - "Planned"
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - message: "give exactly one of origin and offerSecretName"
                  rule: "has(self.origin) != has(self.offerSecretName)"
                - message: "namespace goes only with origin"
                  rule: "has(self.origin) || !has(self.__namespace__)"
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
              peering:
                default: {}
                description: "Which caches may peer with this origin, and how they\
                  \ reach it."
                properties:
                  advertisedAddress:
                    description: "HOST:PORT at which other clusters reach the peering\
                      \ Service. If not given, its load balancer's address."
                    maxLength: 260
                    pattern: "^([A-Za-z0-9.-]+|\\[[0-9A-Fa-f:.]+\\]):[0-9]{1,5}$"
                    type: "string"
                  allowedNamespaces:
                    default: []
                    description: "Other namespaces whose FlexCacheVolumes may name\
                      \ this origin; \"*\" allows all. Taking one out removes its\
                      \ caches for good."
                    items:
                      type: "string"
                    maxItems: 256
                    type: "array"
                  lease:
                    default: "10s"
                    description: "How long a cut-off cache goes on serving its copies,\
                      \ and so how long writers wait for it, from 8s to 10m. Applies\
                      \ live."
                    maxLength: 32
                    pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                      \ ?)+$"
                    type: "string"
                  offers:
                    default: []
                    description: "One offer for each cache in another cluster. Each\
                      \ is written to the Secret ORIGIN-offer-NAME. Taking one out\
                      \ removes its cache for good."
                    items:
                      properties:
                        constituents:
                          default: 1
                          description: "The far cache's spec.constituents. The Secret\
                            \ holds an offer for each. Lowering it removes the others\
                            \ for good."
                          maximum: 32.0
                          minimum: 1.0
                          type: "integer"
                        lifetimeHours:
                          default: 48
                          description: "For how many hours the offer can be used."
                          maximum: 168.0
                          minimum: 1.0
                          type: "integer"
                        mirror:
                          default: false
                          description: "Whether the offer is for a mirror, which is\
                            \ given all of the volume and its keys."
                          type: "boolean"
                        name:
                          description: "A name for the far cache."
                          maxLength: 40
                          minLength: 1
                          pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                          type: "string"
                      required:
                      - "name"
                      type: "object"
                    maxItems: 256
                    type: "array"
                  service:
                    default: {}
                    description: "The Service for peering, which carries only mutual\
                      \ TLS."
                    properties:
                      annotations:
                        additionalProperties:
                          type: "string"
                        default: {}
                        description: "Annotations for the Service, such as a load\
                          \ balancer's."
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
                type: "object"
              pod:
                default: {}
                description: "The origin's pod. A change restarts it."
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
              quotas:
                default: []
                description: "Limits for users, groups and top-level folders, at every\
                  \ site. Applies live."
                items:
                  properties:
                    bytes:
                      description: "The most data, such as 10Gi."
                      maxLength: 24
                      pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                        \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                      x-kubernetes-int-or-string: true
                      minimum: 0
                    files:
                      description: "The most files, folders and links."
                      minimum: 0.0
                      type: "integer"
                    folder:
                      description: "The folder in the volume's root whose files count."
                      maxLength: 255
                      minLength: 1
                      pattern: "^/?[^/]+/?$"
                      type: "string"
                    group:
                      description: "The gid whose files count."
                      maximum: 4.294967295E9
                      minimum: 0.0
                      type: "integer"
                    user:
                      description: "The uid whose files count."
                      maximum: 4.294967295E9
                      minimum: 0.0
                      type: "integer"
                  type: "object"
                  x-kubernetes-validations:
                  - message: "give exactly one of user, group and folder"
                    rule: "[has(self.user), has(self.group), has(self.folder)].exists_one(given,\
                      \ given)"
                  - message: "give bytes, files or both"
                    rule: "has(self.bytes) || has(self.files)"
                maxItems: 256
                type: "array"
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
              snapshotSchedule:
                default: []
                description: "Snapshots that the origin takes and removes by itself;\
                  \ 200 may be kept in all. Applies live."
                items:
                  properties:
                    every:
                      description: "The time between them, such as 1h30m or 1d; at\
                        \ least 5s."
                      maxLength: 32
                      pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                        \ ?)+$"
                      type: "string"
                    keep:
                      description: "How many of them to keep."
                      maximum: 200.0
                      minimum: 1.0
                      type: "integer"
                  required:
                  - "every"
                  - "keep"
                  type: "object"
                maxItems: 8
                type: "array"
              source:
                description: "What a new origin starts as a copy of. It is not used\
                  \ once the origin has served."
                properties:
                  backup:
                    description: "A backup in a bucket. An encrypted one needs storage.encryptionKeySecretName."
                    properties:
                      asClone:
                        default: false
                        description: "Whether this is to be another volume. If not,\
                          \ it is the same one, and its caches come back to it."
                        type: "boolean"
                      endpoint:
                        description: "Its S3 service. If not given, spec.bucket.endpoint."
                        maxLength: 280
                        pattern: "^(https?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}\\\
                          ])(:[0-9]{1,5})?/?)?$"
                        type: "string"
                      name:
                        description: "The backup. The newest if not given."
                        pattern: "^[0-9-]{1,64}$"
                        type: "string"
                      thin:
                        default: false
                        description: "Whether the data stays in the bucket until it\
                          \ is read, so that the origin serves at once. That of a\
                          \ tiered volume always does."
                        type: "boolean"
                      url:
                        description: "Where the backup is. If not given, spec.bucket.url.\
                          \ The keys are always those of spec.bucket."
                        maxLength: 900
                        pattern: "^s3://[a-z0-9][a-z0-9._-]{1,61}[a-z0-9](/[A-Za-z0-9_][A-Za-z0-9_.=+-]{0,99}){0,8}/?$"
                        type: "string"
                    type: "object"
                  claimName:
                    description: "A claim in this namespace, which is mounted read-only.\
                      \ User 65532 must be able to read all of it."
                    maxLength: 253
                    minLength: 1
                    type: "string"
                  origin:
                    description: "A FlexCacheOrigin in this namespace, to clone."
                    maxLength: 45
                    minLength: 1
                    pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                    type: "string"
                  snapshot:
                    description: "The snapshot of that origin."
                    pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]{0,252}$"
                    type: "string"
                type: "object"
                x-kubernetes-validations:
                - message: "give either claimName, or origin and snapshot, or backup"
                  rule: "[has(self.claimName), has(self.origin), has(self.backup)].filter(given,\
                    \ given).size() == 1 && has(self.origin) == has(self.snapshot)"
              storage:
                description: "The disk that holds the volume."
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
              tiering:
                description: "Moving cold data to the bucket, and back. Applies live."
                properties:
                  after:
                    default: "7d"
                    description: "How long data goes unread before it is cold, from\
                      \ 1s to 9999d. A disk that fills makes it cold sooner."
                    maxLength: 32
                    pattern: "^(([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9}) ?(ms|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|d|days?|w|weeks?)\
                      \ ?)+$"
                    type: "string"
                  bringBack:
                    default: false
                    description: "Whether to fetch all cold data, and all that a thin\
                      \ clone has from its source, as far as the disk has room."
                    type: "boolean"
                  size:
                    description: "The volume's size, which may be a hundred times\
                      \ storage.size. Cold data moves to spec.bucket only if this\
                      \ is given."
                    maxLength: 24
                    pattern: "^([0-9]{1,19}([.][0-9]{0,9})?|[.][0-9]{1,9})([eE][+]?[0-9]{1,2}|\
                      \ ?([kKMgGtTpP]B?|[kKmMgGtTpP][iI]B?|[kmgtp]i?b|B))?$"
                    x-kubernetes-validations:
                    - message: "tiering.size must be at most 1Pi"
                      rule: "type(self) == int ? self <= 1125899906842624 : !isQuantity(self)\
                        \ || quantity(self).compareTo(quantity('1Pi')) <= 0"
                    x-kubernetes-int-or-string: true
                    minimum: 0
                type: "object"
              volumeName:
                description: "The volume's name, which every cache shows. The resource's\
                  \ name if not given. Applies live."
                pattern: "^([A-Za-z0-9_][A-Za-z0-9_.-]{0,62})?$"
                type: "string"
            required:
            - "storage"
            type: "object"
            x-kubernetes-validations:
            - message: "backupSchedule and tiering.size need bucket.url"
              rule: "(has(self.bucket) && has(self.bucket.url) && self.bucket.url\
                \ != '') || ((!has(self.backupSchedule) || size(self.backupSchedule)\
                \ == 0) && !(has(self.tiering) && has(self.tiering.size)))"
            - message: "source.backup needs its own url, or bucket.url"
              rule: "!has(self.source) || !has(self.source.backup) || has(self.source.backup.url)\
                \ || (has(self.bucket) && has(self.bucket.url) && self.bucket.url\
                \ != '')"
            description: "What is wanted."
          status:
            properties:
              advertisedAddress:
                description: "The address that offers for other clusters carry."
                type: "string"
              backups:
                description: "The backups."
                properties:
                  last:
                    description: "The newest backup that is known to be whole."
                    type: "string"
                  lastTaken:
                    description: "The moment that it shows."
                    type: "string"
                  progress:
                    description: "What is under way, and how far it is."
                    type: "string"
                type: "object"
              caches:
                description: "The enrolled caches."
                items:
                  properties:
                    connected:
                      description: "Whether it is connected."
                      type: "boolean"
                    id:
                      description: "The cache's identity."
                      type: "string"
                    name:
                      description: "NAMESPACE/NAME in this cluster, or offer:NAME\
                        \ in another. A constituent past the first adds /NUMBER."
                      type: "string"
                    readDelegations:
                      description: "Read delegations that it holds."
                      type: "integer"
                    writeDelegations:
                      description: "Write delegations that it holds."
                      type: "integer"
                  type: "object"
                type: "array"
              clusterIP:
                description: "The NFS Service's address, which is kept if the Service\
                  \ is made again."
                type: "string"
              conditions:
                description: "Ready, Applied, Healthy, PeersInSync, WaitingForCache;\
                  \ Filled with a source, SnapshotsOnSchedule with a schedule, WithinQuotas\
                  \ with quotas, Redundant with replicas, BackedUp with a schedule\
                  \ of backups, ColdDataAvailable with cold data, Mirroring with mirrors;\
                  \ and, during deletion, Deleting."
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
              connectedCaches:
                description: "Connected and enrolled caches, as 2/3."
                type: "string"
              free:
                description: "Space left, for people."
                type: "string"
              freeBytes:
                description: "Space left."
                type: "integer"
              leader:
                description: "The pod of the replica that leads."
                type: "string"
              mirror:
                description: "Its part in mirroring."
                properties:
                  followers:
                    description: "The mirrors that follow this origin."
                    items:
                      type: "string"
                    type: "array"
                  lagSeconds:
                    description: "How old a mirror's state is."
                    type: "integer"
                  state:
                    description: "Copying, Following, Disconnected, Promoting, Primary\
                      \ or Fenced."
                    type: "string"
                type: "object"
              observedGeneration:
                description: "The generation that this status was worked out for."
                type: "integer"
              offers:
                description: "The offers of spec.peering.offers."
                items:
                  properties:
                    name:
                      description: "The offer's name."
                      type: "string"
                    secretName:
                      description: "The Secret to copy to the far cluster."
                      type: "string"
                    state:
                      description: "Open, Used or Expired."
                      type: "string"
                  type: "object"
                type: "array"
              pod:
                description: "The pod that commands reach: the only one, the leader,\
                  \ or the first constituent's."
                type: "string"
              promoted:
                description: "The value of spec.mirror.promote that has been carried\
                  \ out, and is not again until it has been Never."
                type: "string"
              quotas:
                description: "The quotas, and what is used of each, without dirty\
                  \ data."
                items:
                  properties:
                    state:
                      description: "Within, Reached, Counting or NoFolder."
                      type: "string"
                    subject:
                      description: "Whom it limits, as in \"user 1000\"."
                      type: "string"
                    usedBytes:
                      description: "Bytes used."
                      type: "integer"
                    usedFiles:
                      description: "Files, folders and links."
                      type: "integer"
                  type: "object"
                type: "array"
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
              savedBytes:
                description: "What deduplication and shared copies save."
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
              snapshotBytes:
                description: "The data that only snapshots hold."
                type: "integer"
              snapshots:
                description: "How many snapshots there are."
                type: "integer"
              tiering:
                description: "The cold data."
                properties:
                  coldBytes:
                    description: "The data that only a bucket has."
                    type: "integer"
                  diskUsedBytes:
                    description: "The rest, and the index."
                    type: "integer"
                  sources:
                    description: "Other prefixes that cold data is read from, as by\
                      \ a thin clone."
                    items:
                      type: "string"
                    type: "array"
                type: "object"
              updatedAt:
                description: "When this status was written."
                type: "string"
              volumeId:
                description: "The volume's identity."
                type: "string"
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
        description: "The source of truth of one volume. It serves NFS clients of\
          \ its own, and any number of caches."
    served: true
    storage: true
    subresources:
      status: {}
---
# Source: flexcache/templates/crds.yaml
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  annotations:
    helm.sh/resource-policy: "keep"
  name: "flexcacheprepopulates.flexcache.io"
spec:
  group: "flexcache.io"
  names:
    kind: "FlexCachePrepopulate"
    categories:
    - "flexcache"
    plural: "flexcacheprepopulates"
    shortNames:
    - "fcp"
    singular: "flexcacheprepopulate"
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
    - jsonPath: ".spec.volume"
      name: "Volume"
      priority: 0
      type: "string"
    - jsonPath: ".status.phase"
      name: "Phase"
      priority: 0
      type: "string"
    - jsonPath: ".status.progress"
      name: "Progress"
      priority: 0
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
              cancel:
                default: false
                description: "Set it to stop for good. What was fetched stays."
                type: "boolean"
              exclude:
                default: []
                description: "What to leave out: paths from the root, or names such\
                  \ as *.tmp."
                items:
                  maxLength: 4096
                  minLength: 1
                  type: "string"
                maxItems: 256
                type: "array"
              paths:
                description: "Files and folders, from the volume's root, such as /datasets/2026."
                items:
                  maxLength: 4096
                  pattern: "^/"
                  type: "string"
                maxItems: 256
                minItems: 1
                type: "array"
              recursive:
                default: true
                description: "If false, a folder's own files are fetched, and none\
                  \ below."
                type: "boolean"
              volume:
                description: "The FlexCacheVolume to fill, in this namespace."
                maxLength: 45
                minLength: 1
                pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                type: "string"
            required:
            - "paths"
            - "volume"
            type: "object"
            x-kubernetes-validations:
            - message: "only cancel can change; make another resource"
              rule: "self.volume == oldSelf.volume && self.paths == oldSelf.paths\
                \ && self.exclude == oldSelf.exclude && self.recursive == oldSelf.recursive"
            description: "What is wanted."
          status:
            properties:
              bytesDone:
                description: "Bytes that the cache has."
                type: "integer"
              bytesTotal:
                description: "Bytes in the set, without holes."
                type: "integer"
              conditions:
                description: "Ready and Complete, which are both true once it has\
                  \ succeeded."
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
              filesDone:
                description: "Files that the cache has."
                type: "integer"
              filesTotal:
                description: "Files in the set, once it is measured."
                type: "integer"
              observedGeneration:
                description: "The generation that this status was worked out for."
                type: "integer"
              phase:
                description: "Pending, Measuring, Fetching, Succeeded, Failed or Cancelled."
                type: "string"
              progress:
                description: "The same, for people."
                type: "string"
              updatedAt:
                description: "When this status was written."
                type: "string"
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
        description: "Fetches paths into a cache, once. Deleting it cancels what is\
          \ left."
    served: true
    storage: true
    subresources:
      status: {}
---
# Source: flexcache/templates/crds.yaml
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  annotations:
    helm.sh/resource-policy: "keep"
  name: "flexcacherestores.flexcache.io"
spec:
  group: "flexcache.io"
  names:
    kind: "FlexCacheRestore"
    categories:
    - "flexcache"
    plural: "flexcacherestores"
    shortNames:
    - "fcr"
    singular: "flexcacherestore"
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
    - jsonPath: ".spec.origin"
      name: "Origin"
      priority: 0
      type: "string"
    - jsonPath: ".spec.snapshot"
      name: "Snapshot"
      priority: 0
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
              origin:
                description: "A FlexCacheOrigin in this namespace."
                maxLength: 45
                minLength: 1
                pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                type: "string"
              snapshot:
                description: "Any snapshot of that origin, however it was taken."
                maxLength: 253
                minLength: 1
                type: "string"
            required:
            - "origin"
            - "snapshot"
            type: "object"
            x-kubernetes-validations:
            - message: "a restore cannot change; make another"
              rule: "self == oldSelf"
            description: "What is wanted."
          status:
            properties:
              conditions:
                description: "Ready, with the reason OriginNotReady, Restoring, Failed\
                  \ or Restored. The last two are final."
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
              observedGeneration:
                description: "The generation that this status was worked out for."
                type: "integer"
              updatedAt:
                description: "When this status was written."
                type: "string"
            type: "object"
            description: "What the node reports. Figures are refreshed at most every\
              \ 30 seconds. One that is not known is left out, or reads \"unknown\"\
              ."
        type: "object"
        required:
        - "spec"
        description: "Takes an origin's whole volume back to a snapshot, once. Changes\
          \ that no snapshot holds are lost."
    served: true
    storage: true
    subresources:
      status: {}
---
# Source: flexcache/templates/crds.yaml
apiVersion: "apiextensions.k8s.io/v1"
kind: "CustomResourceDefinition"
metadata:
  annotations:
    helm.sh/resource-policy: "keep"
  name: "flexcachesnapshots.flexcache.io"
spec:
  group: "flexcache.io"
  names:
    kind: "FlexCacheSnapshot"
    categories:
    - "flexcache"
    plural: "flexcachesnapshots"
    shortNames:
    - "fcs"
    singular: "flexcachesnapshot"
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
    - jsonPath: ".spec.origin"
      name: "Origin"
      priority: 0
      type: "string"
    - jsonPath: ".status.takenAt"
      name: "Taken"
      priority: 0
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
              origin:
                description: "A FlexCacheOrigin in this namespace."
                maxLength: 45
                minLength: 1
                pattern: "^[a-z0-9]([-a-z0-9]*[a-z0-9])?$"
                type: "string"
            required:
            - "origin"
            type: "object"
            x-kubernetes-validations:
            - message: "a snapshot cannot change; make another"
              rule: "self == oldSelf"
            description: "What is wanted."
          status:
            properties:
              conditions:
                description: "Ready, with the reason OriginNotReady, Taking, Failed,\
                  \ Taken or Missing; and Deleting."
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
              observedGeneration:
                description: "The generation that this status was worked out for."
                type: "integer"
              takenAt:
                description: "The snapshot's point in time."
                type: "string"
              updatedAt:
                description: "When this status was written."
                type: "string"
            type: "object"
            description: "What the node reports. Figures are refreshed at most every\
              \ 30 seconds. One that is not known is left out, or reads \"unknown\"\
              ."
        type: "object"
        required:
        - "spec"
        description: "A read-only point in time of an origin's volume, under .snapshot/NAME\
          \ there. Deleting the resource deletes the snapshot."
    served: true
    storage: true
    subresources:
      status: {}
---
# Source: flexcache/templates/crds.yaml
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


---
# Source: flexcache/templates/rbac.yaml
# What the operator does in each namespace that it watches.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: flexcache-operator
rules:
  - apiGroups: [flexcache.io]
    resources: [flexcacheorigins, flexcachevolumes, flexcacheprepopulates]
    verbs: [get, list, watch, patch]
  - apiGroups: [flexcache.io]
    resources: [flexcacheorigins/status, flexcachevolumes/status, flexcacheprepopulates/status]
    verbs: [update]
  - apiGroups: [flexcache.io]
    resources: [flexcachesnapshots, flexcacherestores]
    verbs: [get, list, watch, patch]
  - apiGroups: [flexcache.io]
    resources: [flexcachesnapshots/status, flexcacherestores/status]
    verbs: [update]
  - apiGroups: [apps]
    resources: [statefulsets]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [""]
    resources: [services, configmaps, secrets]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [""]
    resources: [persistentvolumeclaims]
    verbs: [get, list, watch, create, patch, delete]
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [get, list, watch, create, update, delete]
  - apiGroups: [policy]
    resources: [poddisruptionbudgets]
    verbs: [get, list, watch, create, update, delete]
  # To find a claim's consumers, and to replace a pod that a rollout is stuck on.
  - apiGroups: [""]
    resources: [pods]
    verbs: [get, list, watch, delete]
  # To record its own, and to learn why a pod does not run.
  - apiGroups: [""]
    resources: [events]
    verbs: [create, list]
---
# Source: flexcache/templates/rbac.yaml
# What belongs to no namespace: volumes to mount and to retain, and whether a namespace is being deleted.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: flexcache-operator-volumes
rules:
  - apiGroups: [""]
    resources: [persistentvolumes]
    verbs: [get, list, watch, create, update, patch, delete]
  - apiGroups: [""]
    resources: [namespaces]
    verbs: [get]
---
# Source: flexcache/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: flexcache-operator
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: flexcache-operator}
subjects:
  - {kind: ServiceAccount, name: flexcache-operator, namespace: "flexcache-system"}
---
# Source: flexcache/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: flexcache-operator-volumes
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: flexcache-operator-volumes}
subjects:
  - {kind: ServiceAccount, name: flexcache-operator, namespace: "flexcache-system"}
---
# Source: flexcache/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: flexcache-operator-election
  namespace: "flexcache-system"
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [flexcache-operator]
    verbs: [get, update, patch]
---
# Source: flexcache/templates/rbac.yaml
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: flexcache-operator-election
  namespace: "flexcache-system"
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: flexcache-operator-election}
subjects:
  - {kind: ServiceAccount, name: flexcache-operator, namespace: "flexcache-system"}

---
# Source: flexcache/templates/operator.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: flexcache-operator
  namespace: "flexcache-system"
  labels:
    app.kubernetes.io/name: flexcache
    app.kubernetes.io/component: operator
    app.kubernetes.io/instance: "flexcache"
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: flexcache
      app.kubernetes.io/component: operator
      app.kubernetes.io/instance: "flexcache"
  template:
    metadata:
      labels:
        app.kubernetes.io/name: flexcache
        app.kubernetes.io/component: operator
        app.kubernetes.io/instance: "flexcache"
    spec:
      serviceAccountName: flexcache-operator
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: operator
          image: "flexcache-operator:0.1.0"
          args: [operator]
          env:
            - name: QUARKUS_HTTP_HOST
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: QUARKUS_LOG_CONSOLE_JSON_ENABLED
              value: "true"
            - name: FLEXCACHE_NODE_IMAGE
              value: "flexcache-node:0.1.0"
            - name: FLEXCACHE_LEADER_ELECTION
              value: "true"
            - name: JAVA_OPTS
              value: "-Xmx224m -XX:+UseSerialGC -XX:TieredStopAtLevel=1"
            - name: MALLOC_ARENA_MAX
              value: "2"
          ports:
            - {name: admin, containerPort: 7481}
          startupProbe:
            httpGet: {path: /q/health/live, port: admin}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /q/health/live, port: admin}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /q/health/ready, port: admin}
            timeoutSeconds: 5
          resources: {"limits":{"memory":"512Mi"},"requests":{"cpu":"100m","memory":"256Mi"}}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
