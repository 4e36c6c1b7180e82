package io.flexcache.peering.codec;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.windows.Notice;

/** Notices of changes. */
public final class WireNotices {
    private WireNotices() {}

    public static Wire.Changed.Notice encode(Notice notice) {
        return Wire.Changed.Notice.newBuilder()
                .addAllPath(notice.path().stream().map(Inodes::encode).toList())
                .setStream(Inodes.encode(notice.stream()))
                .setAction(notice.action())
                .setAspects(notice.aspects())
                .build();
    }

    public static Notice decode(Wire.Changed.Notice wire) {
        return new Notice(
                wire.getPathList().stream().map(Inodes::decode).toList(),
                Inodes.decode(wire.getStream()),
                wire.getAction(),
                wire.getAspects());
    }
}
