package io.flexcache.e2e;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each folder uses only the folders that docs/architecture.md allows it, and its packages form layers. */
class LayoutTest {
    private static JavaClasses classesOf(String folder) {
        return new ClassFileImporter().importPath(Checkout.file(folder + "/target/classes"));
    }

    @ParameterizedTest
    @CsvSource({
        "libs/volume, volume",
        "libs/store, store volume",
        "libs/identity, identity volume",
        "libs/net, net volume",
        "libs/nfs, nfs net identity volume",
        "libs/smb, smb net identity volume",
        "libs/peering, peering volume",
        "libs/admin, admin volume",
        "libs/transfer, transfer admin volume",
        "libs/command, command transfer admin volume",
        "libs/replication, replication store peering net volume",
        "libs/node, node volume identity store replication nfs smb peering admin command",
        "libs/bucket, bucket store admin volume",
        "origin-node, origin node bucket volume identity store replication peering admin transfer command",
        "cache-node, cache node volume identity store peering admin",
        "testkit, testkit store volume",
        "crds, crds",
    })
    void aFolderUsesOnlyWhatItMay(String folder, String allowed) {
        String[] packages = Stream.of(allowed.split(" "))
                .map(name -> "io.flexcache." + name + "..")
                .toArray(String[]::new);
        noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("io.flexcache..").and(not(resideInAnyPackage(packages))))
                .check(classesOf(folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"operator", "cli"})
    void operatorAndCliKnowNodesOnlyThroughTheAdminApiAndItsError(String folder) {
        noClasses()
                .should()
                .dependOnClassesThat(resideInAPackage("io.flexcache..")
                        .and(not(resideInAnyPackage(
                                "io.flexcache." + folder + "..",
                                "io.flexcache.crds..",
                                "io.flexcache.admin..",
                                "io.flexcache.command..",
                                "io.flexcache.transfer..")))
                        .and(not(type(UserError.class))))
                .check(classesOf(folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"origin-node", "cache-node", "libs/node", "libs/admin"})
    void aNodeNeverTalksToKubernetes(String folder) {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.fabric8..")
                .check(classesOf(folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"origin-node", "cache-node"})
    void aNodesLogicIsPlainJava(String folder) {
        noClasses()
                .that()
                .resideOutsideOfPackage("..app..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.quarkus..", "jakarta..")
                .check(classesOf(folder));
    }

    /** A package may use only those before it. A dot stands for the module's own package. */
    @ParameterizedTest
    @CsvSource({
        "libs/store, store, disk log table schema crypto data tree snapshot . past image sharing folder",
        "libs/identity, identity, map health ldap kerberos .",
        "libs/nfs, nfs, rpc security status qos export portmap rquota v4.state nlm v3 v4 . drill",
        "libs/smb, smb, call keys wire transport logon negotiate session dispatch pipe security file.field file.errand file.name file.inode file.open file.lease file.lock file.notify file.close file.durable file.create file.data file.listing file.rename file.info file.control file . drill",
        "libs/peering, peering, wire codec . pacing trust transport",
        "libs/admin, admin, text transfer api settings folder client",
        "libs/bucket, bucket, s3 archive shipping backup tier .",
        "libs/transfer, transfer, . folder volume",
        "libs/replication, replication, step mirror talk raft lead repair relay group seat .",
        "libs/node, node, audit settings stop folder admin identity metrics protocol replica startup",
        "origin-node, origin, schema damage peer watch delegation space change oversight quota snapshot revival mirror backup serve session transfer admin . app",
        "cache-node, cache, schema link mode users flush quota copy delegation eviction fetch ahead oversight read write sharing serve salvage prepopulate stop admin . app",
        "operator, operator, resource desired apply peering status replica prepopulate snapshot reconcile .",
        "cli, cli, reach .",
    })
    void packagesFormLayers(String folder, String module, String lowestFirst) {
        List<String> layers = Stream.of(lowestFirst.split(" "))
                .map(name -> "io.flexcache." + module + (name.equals(".") ? "" : "." + name))
                .toList();
        JavaClasses classes = classesOf(folder);
        assertThat(classes.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(layers);
        for (int layer = 0; layer < layers.size() - 1; layer++) {
            noClasses()
                    .that()
                    .resideInAPackage(layers.get(layer))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(layers.subList(layer + 1, layers.size()).toArray(String[]::new))
                    .check(classes);
        }
    }

    /** Only libs/volume has any: its classes are offered to other programs, and may not move. */
    @ParameterizedTest
    @ValueSource(strings = {"e2e", "testkit", "libs/command", "crds"})
    void theRestHasNoCirclesEither(String folder) {
        slices().matching("io.flexcache.(**)").should().beFreeOfCycles().check(classesOf(folder));
    }

    @ParameterizedTest
    @CsvSource({"origin-node, io.flexcache.origin.Origin", "cache-node, io.flexcache.cache.Cache"})
    void onlyTheClassThatStartsANodeKnowsItsWiring(String folder, String wiring) {
        noClasses()
                .that()
                .haveNameNotMatching(Pattern.quote(wiring) + "(Node)?(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .haveFullyQualifiedName(wiring)
                .check(classesOf(folder));
    }
}
