# Sends busybox pods to the node that can mount NFS, so that the examples run as they are written.
apiVersion: admissionregistration.k8s.io/v1beta1
kind: MutatingAdmissionPolicy
metadata: {name: to-guest}
spec:
  matchConstraints:
    resourceRules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods]}]
  matchConditions:
    - name: shell
      expression: object.spec.containers[0].image.startsWith('busybox') && !has(object.spec.nodeSelector)
  reinvocationPolicy: Never
  mutations:
    - patchType: JSONPatch
      jsonPatch:
        expression: >-
          [JSONPatch{op: "add", path: "/spec/nodeSelector", value: {"kubernetes.io/hostname": "guest"}},
           JSONPatch{op: "add", path: "/spec/tolerations/-", value: {"key": "guest", "operator": "Exists"}}]
---
apiVersion: admissionregistration.k8s.io/v1beta1
kind: MutatingAdmissionPolicyBinding
metadata: {name: to-guest}
spec: {policyName: to-guest}
