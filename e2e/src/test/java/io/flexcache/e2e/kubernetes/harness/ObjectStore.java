package io.flexcache.e2e.kubernetes.harness;

import io.flexcache.e2e.node.S3Server;

/** MinIO in a pod of the site, with its keys in a Secret. The cluster needs no image of it. */
public final class ObjectStore {
    private ObjectStore() {}

    public static void start(Site site) {
        site.apply("""
                apiVersion: v1
                kind: Secret
                metadata: {name: s3}
                stringData: {AWS_ACCESS_KEY_ID: %1$s, AWS_SECRET_ACCESS_KEY: %2$s}
                ---
                apiVersion: v1
                kind: Service
                metadata: {name: s3}
                spec: {selector: {app: s3}, ports: [{port: 9000}]}
                ---
                apiVersion: v1
                kind: Pod
                metadata: {name: s3, labels: {app: s3}}
                spec:
                  terminationGracePeriodSeconds: 1
                  securityContext: {runAsNonRoot: true, runAsUser: 65532, fsGroup: 65532, seccompProfile: {type: RuntimeDefault}}
                  containers:
                    - name: s3
                      image: %3$s
                      workingDir: /data
                      command: [sh, -c, 'until [ -x minio ]; do sleep 0.2; done; mkdir -p objects/%4$s; exec ./minio server --certs-dir certs objects']
                      env:
                        - {name: HOME, value: /data}
                        - {name: MINIO_ROOT_USER, value: %1$s}
                        - {name: MINIO_ROOT_PASSWORD, value: %2$s}
                        - {name: MINIO_UPDATE, value: "off"}
                        - {name: MINIO_BROWSER, value: "off"}
                        - {name: MINIO_CI_CD, value: "on"}
                      readinessProbe: {httpGet: {path: /minio/health/cluster, port: 9000}, periodSeconds: 1}
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                      volumeMounts: [{name: data, mountPath: /data}]
                  volumes: [{name: data, emptyDir: {}}]
                """.formatted(
                S3Server.KEYS.accessKeyId(), S3Server.KEYS.secretAccessKey(), Site.NODE_IMAGE, S3Server.BUCKET));
        site.until(
                "the pod for S3 runs",
                () -> site.get("Pod", "s3").at("/status/phase").asText().equals("Running"));
        site.shell
                .run("kubectl exec -i s3 -- sh -c 'cat >minio && chmod +x minio' <'%s'"
                        .formatted(S3Server.program("minio")))
                .output();
        site.shell.kubectl("wait --for=condition=Ready --timeout=2m pod/s3");
    }

    /** For spec.bucket. */
    public static String prefix(Site site, String name) {
        return "{url: 's3://%s/%s', endpoint: '%s', secretName: s3}".formatted(S3Server.BUCKET, name, endpoint(site));
    }

    public static String endpoint(Site site) {
        return "http://s3.%s.svc:9000".formatted(site.namespace);
    }
}
