---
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
