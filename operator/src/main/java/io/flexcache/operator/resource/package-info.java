/**
 * The resources as the operator watches them, and the identity of the node that each stands for.
 */
package io.flexcache.operator.resource;
