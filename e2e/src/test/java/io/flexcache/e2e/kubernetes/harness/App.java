package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.node.TextNode;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.node.Run;

/** An application's pod, with a claim at /data. */
public record App(Site site, String name) {
    private static final String IDLE = "trap exit TERM; sleep 100000 & wait";

    /** Mounts a FlexCache claim with the kernel's client, and waits to be told what to run. */
    public static App on(Site site, String name, String claim) {
        return running(site, name, claim, IDLE);
    }

    public static App running(Site site, String name, String claim, String script) {
        return start(site, name, "busybox:1.37", 1000, claim, script);
    }

    /** A pod of the nodes' image and user, for a claim that is a plain disk. */
    public static App onDisk(Site site, String name, String claim) {
        return start(site, name, Site.NODE_IMAGE, 65532, claim, IDLE);
    }

    private static App start(Site site, String name, String image, int user, String claim, String script) {
        site.apply("""
                apiVersion: v1
                kind: Pod
                metadata: {name: %1$s, labels: {app: %1$s}}
                spec:
                  terminationGracePeriodSeconds: 2
                  restartPolicy: Never
                  securityContext: {runAsNonRoot: true, runAsUser: %3$d, %6$s seccompProfile: {type: RuntimeDefault}}
                  containers:
                    - name: app
                      image: %2$s
                      command: [sh, -c, %5$s]
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                      volumeMounts: [{name: data, mountPath: /data}]
                  volumes: [{name: data, persistentVolumeClaim: {claimName: %4$s}}]
                """.formatted(
                        name,
                        image,
                        user,
                        claim,
                        new TextNode(script.replace("$", "$$")),
                        image.equals(Site.NODE_IMAGE) ? "fsGroup: 65532, fsGroupChangePolicy: OnRootMismatch," : ""));
        site.until(name + " runs", () -> Json.isReady(site.get("Pod", name)));
        return new App(site, name);
    }

    public Run run(String script) {
        return Run.of(site.shell.command("kubectl", "exec", name, "--", "sh", "-ec", script), "");
    }

    /** Returns once it has unmounted. */
    public void delete() {
        site.delete("Pod", name);
        site.awaitGone("Pod", name);
    }
}
