/** The product on a real Kubernetes: the chart, the images, the operator and the nodes, as they ship. */
package io.flexcache.e2e.kubernetes;
