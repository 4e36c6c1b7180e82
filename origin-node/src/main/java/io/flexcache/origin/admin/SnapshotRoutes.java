package io.flexcache.origin.admin;

import io.flexcache.admin.api.SnapshotAdmin;
import io.flexcache.admin.api.SnapshotRequest;
import io.flexcache.node.admin.AdminRoutes;

/** The routes of an origin's snapshots. */
final class SnapshotRoutes {
    private static final String PATH = "/v1/origin/snapshots";

    private SnapshotRoutes() {}

    static void add(AdminRoutes routes, SnapshotAdmin admin) {
        routes.get(PATH, _ -> admin.list());
        routes.post(PATH + "/create", SnapshotRequest.class, admin::create);
        routes.post(PATH + "/ensure", SnapshotRequest.class, request -> admin.ensure(name(request), owner(request)));
        routes.post(PATH + "/delete", SnapshotRequest.class, request -> admin.delete(name(request), request.owner()));
        routes.post(PATH + "/restore", SnapshotRequest.class, request -> admin.restore(name(request)));
        routes.post(
                PATH + "/ensure-restored",
                SnapshotRequest.class,
                request -> admin.ensureRestored(name(request), owner(request)));
    }

    private static String name(SnapshotRequest request) {
        return AdminRoutes.required("name", request.name());
    }

    private static String owner(SnapshotRequest request) {
        return AdminRoutes.required("owner", request.owner());
    }
}
