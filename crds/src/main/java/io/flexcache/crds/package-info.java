/**
 * The resources of the group flexcache.io. The CRDs in the chart and docs/resources.md are generated from these
 * classes, by make generate. A field with a default is never null, because the API server fills it in.
 */
package io.flexcache.crds;
