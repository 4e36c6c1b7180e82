package io.flexcache.e2e;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.volume.UserError;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each folder uses only the folders that docs/development.md allows it. */
class LayoutTest {
    private static JavaClasses classesOf(String folder) {
        return new ClassFileImporter().importPath(Checkout.file(folder + "/target/classes"));
    }

    @ParameterizedTest
    @CsvSource({
        "libs/volume, volume",
        "libs/store, store volume",
        "libs/nfs, nfs volume",
        "libs/peering, peering volume",
        "libs/admin, admin volume",
        "origin-node, origin volume store nfs peering admin",
        "cache-node, cache volume store nfs peering admin",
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
                                "io.flexcache." + folder + "..", "io.flexcache.crds..", "io.flexcache.admin..")))
                        .and(not(type(UserError.class))))
                .check(classesOf(folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"origin-node", "cache-node", "libs/admin"})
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
}
