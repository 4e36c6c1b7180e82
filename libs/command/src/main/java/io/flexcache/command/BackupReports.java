package io.flexcache.command;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupList;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BackupStatus;
import io.flexcache.admin.api.BackupVerdict;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.text.Counts;
import io.flexcache.admin.text.Sizes;
import io.flexcache.volume.UserError;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/** What the backup commands do at a running origin, and what they print. Two programs share them. */
public record BackupReports(Console console) {
    public static final String DESCRIPTION =
            "Takes, lists, verifies, restores and deletes an origin's backups in an S3 bucket.";
    public static final String CREATE = "Takes a backup while clients write. It uploads only what no earlier one has.";
    public static final String LIST = "Lists the backups, oldest first, and the origins that hold data beside them.";
    public static final String VERIFY = "Reads all of a backup against its checksums; the newest by default.";
    public static final String DELETE = "Deletes a backup, and the objects that nothing else needs.";
    public static final String RELEASE =
            "Ends the hold of an origin or thin clone that is gone for good, and frees what only that needed.";
    public static final String RESTORE = "Makes a new origin's folder from a backup; the newest by default.";

    public void create(AdminClient admin, BackupRequest where) {
        BackupInfo backup = watching(admin, () -> admin.backups().create(where));
        console.print(
                backup,
                List.of("Took the backup %s of %s, and uploaded %s."
                        .formatted(
                                backup.name(),
                                Sizes.format(backup.dataBytes()),
                                Sizes.format(backup.uploadedBytes()))));
        warn(backup);
        if (backup.damagedSegments() > 0) {
            throw new UserError(
                    "the backup lacks data that the origin cannot read, in %s; flexcache check names the files"
                            .formatted(Counts.of(backup.damagedSegments(), "segment")));
        }
    }

    public void warn(BackupInfo backup) {
        if (!backup.dirtyCaches().isEmpty()) {
            console.note("It may lack what was dirty at: " + String.join(", ", backup.dirtyCaches()));
        }
    }

    public void list(BackupList found) {
        var backups = new Table().row("NAME", "TAKEN", "BY", "DATA", "UPLOADED", "DIRTY CACHES");
        found.backups()
                .forEach(each -> backups.row(
                        each.name(),
                        each.created().truncatedTo(ChronoUnit.SECONDS),
                        each.scheduled() ? "schedule" : "command",
                        Sizes.format(each.dataBytes()),
                        Sizes.format(each.uploadedBytes()),
                        String.join(",", each.dirtyCaches())));
        var lines = new ArrayList<>(found.backups().isEmpty() ? List.of("There are no backups.") : backups.lines());
        if (!found.holds().isEmpty()) {
            var holds = new Table().row("HOLD", "RENEWED", "HOLDER");
            found.holds()
                    .forEach(each ->
                            holds.row(each.name(), each.renewed().truncatedTo(ChronoUnit.SECONDS), each.holder()));
            lines.add("");
            lines.addAll(holds.lines());
        }
        console.print(found, lines);
    }

    public void verify(AdminClient admin, BackupRequest which) {
        verdict(watching(admin, () -> admin.backups().verify(which)));
    }

    public void verdict(BackupVerdict verdict) {
        var lines = new ArrayList<>(verdict.problems());
        lines.add("Read %s in %s of the backup %s."
                .formatted(Sizes.format(verdict.bytes()), Counts.of(verdict.objects(), "object"), verdict.name()));
        console.print(verdict, lines);
        if (!verdict.problems().isEmpty()) {
            throw new UserError("the backup %s is not whole".formatted(verdict.name()));
        }
    }

    public void delete(AdminClient admin, BackupRequest which) {
        freed("Deleted the backup", which, watching(admin, () -> admin.backups().delete(which)));
    }

    public void release(AdminClient admin, BackupRequest which, boolean confirmed) {
        if (!confirmed) {
            throw new UserError(
                    "if the holder of %s still runs, it loses its cold data; add --yes if it is gone for good"
                            .formatted(which.name()));
        }
        freed("Released the hold", which, watching(admin, () -> admin.backups().release(which)));
    }

    private void freed(String what, BackupRequest which, long bytes) {
        console.print(
                Map.of("name", String.valueOf(which.name()), "freedBytes", bytes),
                List.of("%s %s, and freed %s.".formatted(what, which.name(), Sizes.format(bytes))));
    }

    private <T> T watching(AdminClient admin, Supplier<T> work) {
        return reporting(work, () -> {
            BackupStatus status = admin.originStatus().backups();
            return status == null || status.work() == null
                    ? "Waiting for the origin"
                    : progress(status.work(), status.doneBytes(), status.totalBytes());
        });
    }

    /** Runs the work, and notes a line now and then. */
    public <T> T reporting(Supplier<T> work, Supplier<String> line) {
        var result = new AtomicReference<T>();
        Progress.await("work", null, () -> result.set(work.get()), () -> console.note(line.get()));
        return requireNonNull(result.get());
    }

    public static String progress(String work, long doneBytes, long totalBytes) {
        return totalBytes == 0
                ? work
                : "%s: %s of %s".formatted(work, Sizes.format(doneBytes), Sizes.format(totalBytes));
    }
}
