package io.flexcache.e2e.kubernetes.harness;

/** The Helm release that tests share. One that wants another installation removes this one first. */
public final class Operator {
    public static final String NAMESPACE = "flexcache-system";
    static final String ACCOUNT = "system:serviceaccount:" + NAMESPACE + ":flexcache-operator";

    private final Shell shell;
    private boolean standard;

    Operator(Shell shell) {
        this.shell = shell;
    }

    /** Installs the chart with its defaults, under the restricted level, unless that is what is there. */
    synchronized void ensureStandard() {
        if (!standard) {
            remove();
            shell.run("helm install flexcache helm/flexcache -n %s --wait".formatted(NAMESPACE))
                    .output();
            standard = true;
        }
    }

    /** Leaves the cluster as one that never had FlexCache, but for the operator's empty namespace. */
    public synchronized void remove() {
        standard = false;
        shell.run("""
                helm uninstall flexcache -n %1$s --ignore-not-found --wait
                kubectl delete -n %1$s --ignore-not-found deployment/flexcache-operator lease/flexcache-operator \\
                  {serviceaccount,clusterrole,clusterrolebinding}/flexcache-operator \\
                  {clusterrole,clusterrolebinding}/flexcache-operator-volumes {role,rolebinding}/flexcache-operator-election
                kubectl delete pods --all -n %1$s
                crds=$(kubectl get crd -o name | sed -n '/[.]flexcache[.]io$/p')
                for crd in $crds; do
                  kubectl get "${crd#*/}" -A --no-headers -o custom-columns=:metadata.namespace,:metadata.name |
                    while read -r namespace name; do
                      kubectl patch "${crd#*/}" "$name" -n "$namespace" --type merge -p '{"metadata":{"finalizers":null}}' ||
                        ! kubectl get "${crd#*/}" "$name" -n "$namespace"
                    done
                done
                [[ -z $crds ]] || kubectl delete $crds
                """.formatted(NAMESPACE)).output();
        shell.apply(Site.namespace(NAMESPACE, "restricted")).output();
    }

    /** Returns once its pods are ready, or gone. */
    public void scale(int replicas) {
        shell.kubectl("-n %s scale deployment flexcache-operator --replicas=%d".formatted(NAMESPACE, replicas));
        shell.kubectl("-n %s %s --timeout=3m"
                .formatted(
                        NAMESPACE,
                        replicas == 0
                                ? "wait --for=delete pods --all"
                                : "rollout status deployment flexcache-operator"));
    }

    /** How many passes the running operator has made. */
    public double reconciles() {
        String pod = shell.kubectl("get pods -n %s -o jsonpath={.items[0].metadata.name}".formatted(NAMESPACE));
        return shell.metric(NAMESPACE, pod, "flexcache_operator_reconciles_total");
    }
}
