/**
 * One prefix of an S3 service, as blocking calls that are tried again. It knows nothing of volumes.
 */
package io.flexcache.bucket.s3;
