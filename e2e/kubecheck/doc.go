// Package kubecheck runs Kubernetes' own validation code over the CRDs, the examples and the objects that the operator
// makes. Its go.mod also pins the Helm that make test-cluster builds.
package kubecheck
