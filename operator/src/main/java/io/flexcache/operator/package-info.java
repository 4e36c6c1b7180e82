/**
 * Resources in; Kubernetes objects, status and events out. This package starts the operator; reconcile is the place to
 * begin reading.
 */
package io.flexcache.operator;
