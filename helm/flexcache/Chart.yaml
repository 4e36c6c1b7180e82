apiVersion: v2
name: flexcache
description: An operator for NFS origins and their write-back caches across a WAN
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.29.0-0"
