# docs/development.md describes each target.
VERSION := $(shell sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
MVN = jdk=$$(bin/find-jdk) && { command -v mvn >/dev/null || { echo "Maven 3.8 or later is needed; install the package maven" >&2; exit 1; }; } && JAVA_HOME=$$jdk mvn -B -ntp
SOURCES := $(shell find . -name target -prune -o -name .git -prune -o \( -name pom.xml -o -path '*/src/main/*' \) -print)
BUILT := target/built
TOOLS := target/tools
DIST := target/dist/flexcache-$(VERSION)

.PHONY: build demo test test-kernel test-cluster lint format generate clean

build: $(BUILT)

$(BUILT): $(SOURCES)
	@echo "Building; the first time this takes a few minutes."
	@$(MVN) -q package -Dmaven.test.skip
	@mkdir -p target && touch $@

test: $(BUILT)
	$(MVN) test $(if $(TEST),-Dtest='$(TEST)')

test-kernel: $(BUILT)
	$(MVN) test -pl e2e -am -Dgroups=kernel -DexcludedGroups= $(if $(TEST),-Dtest='$(TEST)')

# Error Prone sees only what is compiled, so this starts from nothing. It leaves a whole build behind.
lint:
	rm -rf $(addsuffix target,$(dir $(wildcard */pom.xml libs/*/pom.xml)))
	$(MVN) -Plint spotless:check package -DskipTests
	@mkdir -p target && touch $(BUILT)
	git grep -lE '^#!/(usr/)?bin/(env )?(ba)?sh' | xargs shellcheck

format:
	$(MVN) -q spotless:apply

generate:
	$(MVN) -q test -pl crds -Dgenerate

clean:
	rm -rf target $(addsuffix target,$(dir $(wildcard */pom.xml libs/*/pom.xml)))
