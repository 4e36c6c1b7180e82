/** Who is in a group of replicas and how each is: the list that a replica is given, what it keeps of itself, and what it hears. */
package io.flexcache.replication.group;
