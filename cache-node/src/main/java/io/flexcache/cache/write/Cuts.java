package io.flexcache.cache.write;

import io.flexcache.store.data.Extents;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.change.Plan;

/**
 * What a change can add to a store by cutting compressed blocks. Each side of a cut may compress no better than the whole
 * did, so even one byte, a hole or a truncation can take as much again as the smaller side.
 */
final class Cuts {
    private Cuts() {}

    static long cost(Plan plan) {
        long cost = 0;
        for (Effect effect : plan.effects()) {
            Attributes before = plan.outcome().before().get(effect.inode());
            long size = before != null && before.type() == FileType.FILE ? before.size() : 0;
            cost += switch (effect) {
                case Effect.WriteData write ->
                    smallerSide(write.offset(), size)
                            + smallerSide(write.offset() + write.data().remaining(), size);
                case Effect.PunchHole hole -> smallerSide(hole.start(), size) + smallerSide(hole.end(), size);
                case Effect.PutInode put -> smallerSide(put.attributes().size(), size);
                case Effect.AddEntry _, Effect.RemoveEntry _ -> 0;
            };
        }
        return cost;
    }

    private static long smallerSide(long cut, long size) {
        long within = cut % Extents.BLOCK_BYTES;
        return cut >= size ? 0 : Math.min(within, Math.min(Extents.BLOCK_BYTES - within, size - cut));
    }
}
