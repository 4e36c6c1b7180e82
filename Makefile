# docs/development.md describes each target.
VERSION := $(shell sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
MVN = jdk=$$(bin/find-jdk) && { command -v mvn >/dev/null || { echo "Maven 3.8 or later is needed; install the package maven" >&2; exit 1; }; } && JAVA_HOME=$$jdk mvn -B -ntp
SOURCES := $(shell find . -name target -prune -o -name .git -prune -o \( -name pom.xml -o -path '*/src/main/*' \) -print)
E2E_JAVA = "$$(bin/find-jdk)/bin/java" -XX:+UseSerialGC --enable-native-access=ALL-UNNAMED \
	--sun-misc-unsafe-memory-access=allow -cp "e2e/target/classes:$$(cat e2e/target/classpath)"
BUILT := target/built
TRAINED := target/trained
PROGRAM := $(BUILT) $(wildcard bin/* packaging/*)
GUEST := target/guest
TOOLS := target/tools
KUBERNETES := target/kubernetes
BUCKETS := target/buckets
DIST := target/dist/flexcache-$(VERSION)
IMAGES := target/images
# The release that the cluster tests upgrade from. After changing it, run make api-baseline.
RELEASE := 390022a
RELEASED := target/released
RELEASED_DIST := target/dist/flexcache-0.1.0

.PHONY: api-baseline build train demo test guest test-kernel bucket-programs test-bucket bench tools cluster-programs cluster-inputs test-cluster soak images dist lint format generate clean FORCE

build: $(BUILT)

$(BUILT): $(SOURCES)
	@echo "Building; the first time this takes a few minutes."
	@$(MVN) -q -T 2 package -Dmaven.test.skip
	@mkdir -p target && touch $@

train: $(TRAINED)

$(TRAINED): $(BUILT) bin/flexcache bin/train-nodes
	@bin/flexcache train
	@touch $@

demo: $(BUILT)
	@$(E2E_JAVA) -XX:TieredStopAtLevel=1 io.flexcache.e2e.demo.Demo $${FROM:+"--from=$$FROM"} $${STAY:+--stay}

test: $(if $(TEST),$(BUILT),$(TRAINED))
	$(MVN) -T 2 test -DforkCount=2 -Dnode.options=-XX:TieredStopAtLevel=1 $(if $(TEST),-Dtest='$(TEST)')

guest: $(GUEST)/initrd

$(GUEST)/initrd: e2e/kernel/build-guest e2e/kernel/guest-init
	e2e/kernel/build-guest $(GUEST)

test-kernel: $(TRAINED)
	MACHINE=$$(e2e/kernel/choose-machine) && TEST_JDK=$$(bin/find-jdk) && export MACHINE TEST_JDK && \
		{ [ $$MACHINE = uml ] || $(MAKE) -s guest; } && \
		$(MVN) test -pl e2e -am -DforkCount=2 -Dgroups=kernel -DexcludedGroups= -Djvm="$(CURDIR)/e2e/kernel/bin/java" $(if $(TEST),-Dtest='$(TEST)')

bucket-programs: $(BUCKETS)/fetched

$(BUCKETS)/fetched: e2e/bucket-programs.txt
	@e2e/cluster/fetch-programs $(@D) $$(cat $<)

test-bucket: $(if $(TEST),$(BUILT),$(TRAINED)) bucket-programs
	$(MVN) test -pl e2e -am -DforkCount=2 -Dgroups=bucket -DexcludedGroups=soak $(if $(TEST),-Dtest='$(TEST)')

tools: $(TOOLS)/bin/promtool

$(TOOLS)/bin/promtool: $(TOOLS)/fetched
	@e2e/cluster/fetch-prometheus $(@D)

$(TOOLS)/fetched: e2e/cluster/tools.txt
	@e2e/cluster/fetch-programs $(@D) $$(cat $<)

cluster-programs: $(KUBERNETES)/fetched

$(KUBERNETES)/fetched: e2e/cluster/servers.txt
	@e2e/cluster/fetch-programs $(@D) $$(cat $<)

cluster-inputs: $(IMAGES)/released.tar $(IMAGES)/flexcache.tar

$(IMAGES)/flexcache.tar: target/architectures $(PROGRAM) e2e/images/base-archive e2e/images/build-archive | $(DIST)
	@e2e/images/build-archive . $(DIST) $(VERSION) $@

$(IMAGES)/released.tar: $(RELEASED)/$(RELEASE) e2e/images/base-archive e2e/images/build-archive
	@e2e/images/build-archive $(RELEASED) $(RELEASED)/$(RELEASED_DIST) released $@

$(RELEASED)/$(RELEASE):
	@e2e/images/unpack-release $(RELEASE) $(RELEASED)
	@echo "Building the release $(RELEASE), to upgrade from."
	@MAKEFLAGS= MAVEN_OPTS="-Djansi.noreset=true $$MAVEN_OPTS" make -s -C $(RELEASED) $(RELEASED_DIST)
	@touch $@

# Variables given to make, such as CONTEXT and MACHINE, reach the tests in their environment.
test-cluster: tools bucket-programs cluster-inputs
	$(MVN) test -pl e2e -am -Dgroups=cluster -DexcludedGroups=$(if $(LONG),,long) $(if $(TEST),-Dtest='$(TEST)') \
		-Djunit.jupiter.execution.parallel.mode.classes.default=concurrent

soak: $(TRAINED) bucket-programs
	$(MVN) test -pl e2e -am -Dgroups=soak -DexcludedGroups= $(if $(TEST),-Dtest='$(TEST)') \
		-Dsoak.minutes=$(or $(MINUTES),20) -Dsoak.rounds=$(or $(ROUNDS),200) -Dpower.cuts=$(or $(CUTS),1000)

# Rewritten only when it differs, so that the folder is laid out again just then.
target/architectures: FORCE
	@mkdir -p target && names=$$(packaging/architectures '$(or $(ARCH),$(PLATFORMS))') && \
		{ echo "$$names" | cmp -s - $@ || echo "$$names" >$@; }

$(DIST): target/architectures $(PROGRAM) README.md $(shell find docs examples helm -type f)
	rm -rf $@ && packaging/lay-out $@ "$$(cat $<)"

# Training follows the lay-out, which rewrites jars, and needs nodes that run on this machine.
dist: $(DIST)
	if [ "$(TRAIN)" != no ] && grep -qw -e all -e "$$(packaging/architectures)" target/architectures; then \
		$(DIST)/bin/flexcache train; else rm -f $(DIST)/lib/*/node.aot; fi
	tar -czf $(DIST).tar.gz -C $(dir $(DIST)) $(notdir $(DIST))
	@echo "Unpack $(DIST).tar.gz anywhere, and put its bin on the PATH."

images: $(DIST)
	packaging/build-images $(DIST) $(or $(TAG),$(VERSION))

RTT ?= 0 8 64 200
bench: $(TRAINED) bucket-programs $(if $(filter qemu,$(MACHINE)),guest)
	rm -rf target/bench
	MACHINE=$(or $(MACHINE),uml) e2e/kernel/in-testnet $(E2E_JAVA) io.flexcache.e2e.bench.Bench target/bench $(RTT) $(PARTS)
	rm -rf target/bench

# Error Prone sees only what is compiled, so this starts from nothing. It leaves a whole build behind.
lint: $(TOOLS)/fetched
	rm -rf $(addsuffix target,$(dir $(wildcard */pom.xml libs/*/pom.xml)))
	$(MVN) -T 2 -Plint spotless:check package -DskipTests
	@mkdir -p target && touch $(BUILT)
	git grep -lE '^#!/(usr/)?bin/(env )?(ba)?sh|^# shellcheck shell=' | xargs shellcheck --external-sources --source-path=SCRIPTDIR
	$(TOOLS)/bin/helm lint --strict helm/flexcache
	cd e2e/faults/linearizable && test -z "$$(gofmt -l .)" && go vet .
	$(CC) -Wall -Wextra -Werror -fsyntax-only e2e/faults/report-syncs.c e2e/bench/nfs-load.c

api-baseline: $(RELEASED)/$(RELEASE)
	api/make-baseline $(RELEASED) api/released.jar

format:
	$(MVN) -q spotless:apply

generate: $(TOOLS)/fetched
	$(MVN) -q test -pl crds,origin-node,cache-node,cli -am -Dtest='GeneratedFilesTest,*SchemaTest,SettingsReferenceTest' -Dgenerate
	helm/render-install $(TOOLS)/bin/helm >helm/install.yaml

clean:
	rm -rf target $(addsuffix target,$(dir $(wildcard */pom.xml libs/*/pom.xml)))
