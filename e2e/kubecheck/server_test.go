package kubecheck

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"k8s.io/apiextensions-apiserver/pkg/apis/apiextensions"
	v1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/defaulting"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/pruning"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	"k8s.io/apiextensions-apiserver/pkg/crdserverscheme"
	"k8s.io/apiextensions-apiserver/pkg/registry/customresource"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/yaml"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(err error) { must(0, err) }

func parse(text string) (objects []*unstructured.Unstructured) {
	decoder := yaml.NewYAMLToJSONDecoder(strings.NewReader(text))
	for {
		var raw runtime.RawExtension
		if err := decoder.Decode(&raw); errors.Is(err, io.EOF) {
			return objects
		} else {
			check(err)
		}
		if len(raw.Raw) > 0 {
			object := &unstructured.Unstructured{}
			check(object.UnmarshalJSON(raw.Raw))
			objects = append(objects, object)
		}
	}
}

func read(t *testing.T, patterns ...string) (objects []*unstructured.Unstructured) {
	for _, pattern := range patterns {
		files := must(filepath.Glob(pattern))
		if len(files) == 0 {
			t.Fatalf("nothing matches %s", pattern)
		}
		for _, file := range files {
			objects = append(objects, parse(string(must(os.ReadFile(file))))...)
		}
	}
	return objects
}

func definition(t *testing.T, kind string) (*v1.CustomResourceDefinition, *apiextensions.CustomResourceDefinition) {
	external, internal := &v1.CustomResourceDefinition{}, &apiextensions.CustomResourceDefinition{}
	object := read(t, "../../helm/flexcache/definitions/"+strings.ToLower(kind)+"s.yaml")[0]
	check(runtime.DefaultUnstructuredConverter.FromUnstructuredWithValidation(object.Object, external, true))
	v1.SetObjectDefaults_CustomResourceDefinition(external)
	check(v1.Convert_v1_CustomResourceDefinition_To_apiextensions_CustomResourceDefinition(external, internal, nil))
	return external, internal
}

// admit does to a resource what the API server would on a create or, if old is given, an update. It gives the refusals.
func admit(t *testing.T, object, old *unstructured.Unstructured) string {
	_, crd := definition(t, object.GetKind())
	root := crd.Spec.Validation.OpenAPIV3Schema
	structural := must(schema.NewStructural(root))
	validator, _, err := validation.NewSchemaValidator(root)
	check(err)
	strategy := customresource.NewStrategy(
		crdserverscheme.NewUnstructuredObjectTyper(), true, object.GroupVersionKind(), validator, nil, structural, nil, nil, nil)

	options := schema.UnknownFieldPathOptions{TrackUnknownFieldPaths: true}
	if unknown := pruning.PruneWithOptions(object.Object, structural, true, options); len(unknown) > 0 {
		return "unknown fields: " + strings.Join(unknown, ", ")
	}
	for _, each := range []*unstructured.Unstructured{object, old} {
		if each != nil {
			each.SetNamespace("default")
			each.SetResourceVersion("1")
			defaulting.Default(each.Object, structural)
		}
	}
	refusals := strategy.Validate(context.Background(), object)
	if old != nil {
		refusals = strategy.ValidateUpdate(context.Background(), object, old)
	}
	if len(refusals) == 0 {
		return ""
	}
	return refusals.ToAggregate().Error()
}
