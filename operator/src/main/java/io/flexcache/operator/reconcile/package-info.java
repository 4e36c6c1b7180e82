/**
 * The order of the work. Each pass makes the objects, asks the node how it is, gives it its settings and writes the
 * status; a pass over a deleted resource also decides whether it may go. NodeReconciler does what a resource has one of,
 * and Constituent what each of its nodes needs.
 */
package io.flexcache.operator.reconcile;
