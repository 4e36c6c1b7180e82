/**
 * Links and enrolment as gRPC over mutual TLS 1.3. The cache always dials.
 */
package io.flexcache.peering.transport;
