package io.flexcache.origin.backup;

import io.flexcache.admin.api.BackupRequest;
import io.flexcache.bucket.Backups;
import io.flexcache.node.admin.AdminRoutes;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The routes of an origin's backups. */
public final class BackupRoutes {
    private BackupRoutes() {}

    public static void add(AdminRoutes routes, Backups backups) {
        post(routes, "/list", backups::list);
        post(routes, "/create", backups::create);
        post(routes, "/verify", backups::verify);
        post(routes, "/delete", request -> backups.delete(request, AdminRoutes.required("name", request.name())));
        post(routes, "/release", request -> backups.release(request, AdminRoutes.required("name", request.name())));
    }

    /** The work may take hours, and holds a lock of the index that only its own thread can release. */
    private static void post(AdminRoutes routes, String path, Function<BackupRequest, ?> work) {
        routes.post(
                AdminRoutes.BACKUPS_PATH + path,
                BackupRequest.class,
                request -> CompletableFuture.supplyAsync(
                        () -> work.apply(request),
                        task -> Thread.ofPlatform()
                                .daemon()
                                .name("backup-request")
                                .start(task)));
    }
}
