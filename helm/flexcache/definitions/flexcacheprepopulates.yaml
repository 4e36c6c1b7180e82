---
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
