package io.flexcache.peering.codec;

import static java.util.Objects.requireNonNull;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Effects and outcomes. A write's data travels apart from its effect more often than with it. */
public final class Effects {
    private Effects() {}

    /** Leaves a write's data out. */
    public static List<Wire.Effect> encode(List<Effect> effects) {
        return effects.stream().map(Effects::encode).toList();
    }

    private static Wire.Effect encode(Effect effect) {
        Wire.Effect.Builder wire =
                Wire.Effect.newBuilder().setInode(effect.inode().value());
        return (switch (effect) {
                    case Effect.PutInode put -> wire.setPut(Inodes.encode(put.attributes()));
                    case Effect.AddEntry add -> wire.setAdd(Inodes.encode(add.entry()));
                    case Effect.RemoveEntry remove -> wire.setRemove(Inodes.encode(remove.name()));
                    case Effect.WriteData write ->
                        wire.setWrite(Wire.Effect.Write.newBuilder()
                                .setOffset(write.offset())
                                .setLength(write.data().remaining()));
                    case Effect.PunchHole hole ->
                        wire.setPunch(
                                Wire.Range.newBuilder().setStart(hole.start()).setEnd(hole.end()));
                })
                .build();
    }

    /** A write takes the data given, or else its own. */
    public static List<Effect> decode(List<Wire.Effect> effects, @Nullable ByteBuffer data) {
        return effects.stream().map(effect -> decode(effect, data)).toList();
    }

    private static Effect decode(Wire.Effect wire, @Nullable ByteBuffer given) {
        var inode = new InodeId(wire.getInode());
        return switch (wire.getKindCase()) {
            case PUT -> new Effect.PutInode(Inodes.decode(wire.getPut()));
            case ADD -> new Effect.AddEntry(inode, Inodes.decode(wire.getAdd()));
            case REMOVE -> new Effect.RemoveEntry(inode, Inodes.decode(wire.getRemove()));
            case WRITE -> {
                ByteBuffer data =
                        given != null ? given : wire.getWrite().getData().asReadOnlyByteBuffer();
                if (data.remaining() != wire.getWrite().getLength()) {
                    throw new IllegalArgumentException("A write's data has the wrong length");
                }
                yield new Effect.WriteData(inode, wire.getWrite().getOffset(), data);
            }
            case PUNCH ->
                new Effect.PunchHole(
                        inode, wire.getPunch().getStart(), wire.getPunch().getEnd());
            case KIND_NOT_SET -> throw new IllegalArgumentException("Unknown effect");
        };
    }

    public static Wire.Done encode(Outcome outcome) {
        Wire.Done.Builder done =
                Wire.Done.newBuilder().setSubject(outcome.subject().id().value());
        new TreeMap<>(outcome.before()).values().forEach(inode -> done.addBefore(Inodes.encode(inode)));
        var after = new TreeMap<>(outcome.after());
        after.put(outcome.subject().id(), outcome.subject());
        after.values().forEach(inode -> done.addAfter(Inodes.encode(inode)));
        return done.build();
    }

    /** The origin answers only once a change is stable. */
    public static Outcome decode(Wire.Done done) {
        Map<InodeId, Attributes> after = byId(done.getAfterList());
        return new Outcome(
                requireNonNull(after.get(new InodeId(done.getSubject()))), byId(done.getBeforeList()), after, true);
    }

    private static Map<InodeId, Attributes> byId(List<Wire.Inode> inodes) {
        return inodes.stream().map(Inodes::decode).collect(Collectors.toMap(Attributes::id, inode -> inode));
    }
}
