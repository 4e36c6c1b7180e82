/**
 * What stands in for the kubelet. A pod's container is a process on this machine, with a loopback address of its own,
 * and with the paths of its mounts turned into folders.
 */
package io.flexcache.e2e.cluster.pod;
