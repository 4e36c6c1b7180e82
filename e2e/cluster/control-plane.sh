# shellcheck shell=bash disable=SC2154 # see common.sh
# The credentials and programs of the control plane. Its functions run in the folder "state".

# kubeconfig SERVER TOKEN
kubeconfig() {
  cat <<END
apiVersion: v1
kind: Config
current-context: flexcache-test
contexts:
  - name: flexcache-test
    context: {cluster: flexcache-test, user: flexcache-test}
clusters:
  - name: flexcache-test
    cluster: {server: "https://$1", certificate-authority-data: "$(base64 -w0 api.crt)"}
users:
  - name: flexcache-test
    user: {token: "$2"}
END
}

# credential SERVER USER [GROUP] prints the kubeconfig of a new token.
credential() {
  local token
  token=$(openssl rand -hex 16)
  echo "$token,$2,$2${3:+,$3}" >>tokens.csv
  kubeconfig "$1" "$token"
}

make_credentials() (
  umask 077
  openssl req -x509 -newkey rsa:2048 -nodes -days 365 -subj /CN=kubernetes -keyout api.key -out api.crt -addext \
    "subjectAltName=IP:127.0.0.1,IP:$host,IP:${services%0/*}1,DNS:kubernetes.default.svc,DNS:kubernetes.default" 2>/dev/null
  openssl genrsa -out accounts.key 2048
  credential "127.0.0.1:$(<port)" admin system:masters >"$dir/kubeconfig"
  credential "$host:6443" admin system:masters >admin.conf
  credential "$host:6443" system:kube-controller-manager >controllers.conf
  credential "$host:6443" system:kube-scheduler >scheduler.conf
  credential "$host:6443" system:kube-proxy >proxy.conf
  credential "$host:6443" system:node:host system:nodes >host.conf
  credential "$host:6443" system:node:guest system:nodes >guest.conf
)

start_api_server() {
  start relay socat UNIX-LISTEN:/run/api.sock,fork,backlog=256 "TCP4:$host:6443,nodelay"
  # Nothing here outlives the cluster, and a sync would wait behind the tests' own writes.
  start etcd etcd --data-dir etcd --unsafe-no-fsync
  # shellcheck disable=SC2086 # several words
  start apiserver kube-apiserver --etcd-servers=http://127.0.0.1:2379 --advertise-address="$host" --bind-address="$host" \
    --tls-cert-file=api.crt --tls-private-key-file=api.key --token-auth-file=tokens.csv --authorization-mode=Node,RBAC \
    --service-account-{key,signing-key}-file=accounts.key --service-account-issuer=https://kubernetes.default.svc \
    --service-cluster-ip-range="$services" --kubelet-preferred-address-types=InternalIP --allow-privileged \
    --enable-admission-plugins=NodeRestriction --audit-policy-file="$here/audit-policy.yaml" \
    --audit-log-path="$dir/log/audit.log" --audit-log-maxsize=4096 \
    --feature-gates=MutatingAdmissionPolicy=true,SizeBasedListCostEstimate=false \
    --runtime-config=admissionregistration.k8s.io/v1beta1=true ${APISERVER_FLAGS:-}
}

start_controllers() {
  start controllers kube-controller-manager --kubeconfig=controllers.conf --leader-elect=false --secure-port=0 \
    --use-service-account-credentials --service-account-private-key-file=accounts.key --root-ca-file=api.crt \
    --flex-volume-plugin-dir=/run/flex
  # The scheduler can miss the moment when a claim is bound, and by default looks again only after five minutes.
  start scheduler kube-scheduler --kubeconfig=scheduler.conf --leader-elect=false --secure-port=0 \
    --pod-max-in-unschedulable-pods-duration=10s
  # It serves the guest too, whose traffic to Services is routed through here.
  start proxy kube-proxy --kubeconfig=proxy.conf --conntrack-max-per-core=0 --conntrack-tcp-timeout-{established,close-wait}=0
  printf '.:53 {\n bind %s\n kubernetes cluster.local {\n  kubeconfig admin.conf flexcache-test\n }\n}\n' "$host" >Corefile
  start dns coredns
}
