package io.flexcache.peering.codec;

import com.google.protobuf.ByteString;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.NewWindowsAttributes;
import io.flexcache.volume.Terms;
import io.flexcache.volume.sharing.Claim;
import java.util.List;
import java.util.Optional;

/** Mutations and their callers. */
public final class Mutations {
    private static final List<Terms.Rule> RULES = List.of(Terms.Rule.values());

    private Mutations() {}

    public static Wire.Caller encode(Caller caller) {
        Terms terms = caller.terms();
        Wire.Caller.Builder wire = Wire.Caller.newBuilder()
                .setUid(caller.uid())
                .setGid(caller.gid())
                .addAllGroups(caller.groups())
                .setOpened(caller.opened())
                .setOpen(Inodes.encode(terms.open()))
                .setRules(terms.rules().stream().mapToInt(Mutations::bit).sum());
        Optional.ofNullable(terms.subject()).map(InodeId::value).ifPresent(wire::setSubject);
        Optional.<Claim>ofNullable(terms.opens()).map(WireClaims::encode).ifPresent(wire::setOpens);
        return wire.build();
    }

    public static Caller decode(Wire.Caller caller) {
        Terms terms = Terms.POSIX.through(Inodes.decode(caller.getOpen()));
        for (Terms.Rule rule : RULES) {
            terms = (caller.getRules() & bit(rule)) != 0 ? terms.and(rule) : terms;
        }
        if (caller.hasSubject()) {
            terms = terms.about(new InodeId(caller.getSubject()));
        }
        if (caller.hasOpens()) {
            terms = terms.opening((Claim.Open) WireClaims.decode(caller.getOpens()));
        }
        return new Caller(
                caller.getUid(), caller.getGid(), caller.getGroupsList(), Bytes.EMPTY, caller.getOpened(), terms);
    }

    private static int bit(Terms.Rule rule) {
        return 1 << RULES.indexOf(rule);
    }

    public static Wire.Copy encode(Copy copy) {
        return Wire.Copy.newBuilder()
                .setSource(copy.source().value())
                .setSourceOffset(copy.sourceOffset())
                .setTarget(copy.target().value())
                .setTargetOffset(copy.targetOffset())
                .setLength(copy.length())
                .build();
    }

    public static Copy decode(Wire.Copy copy) {
        return new Copy(
                new InodeId(copy.getSource()),
                copy.getSourceOffset(),
                new InodeId(copy.getTarget()),
                copy.getTargetOffset(),
                copy.getLength());
    }

    /** Copies a write's data. */
    public static Wire.Mutation encode(Mutation mutation) {
        return (switch (mutation) {
                    case Mutation.Create create ->
                        on(create.directory(), create.name())
                                .setCreate(Wire.Mutation.Create.newBuilder()
                                        .setType(create.type().code())
                                        .setAttributes(encode(create.attributes()))
                                        .setIfExists(encode(create.ifExists()))
                                        .setVerifier(Inodes.encode(create.verifier()))
                                        .setTarget(Inodes.encode(create.target()))
                                        .setDevice(create.device()));
                    case Mutation.Link link ->
                        on(link.directory(), link.name()).setLink(link.inode().value());
                    case Mutation.Remove remove -> {
                        var wire = Wire.Mutation.Remove.newBuilder();
                        Optional.ofNullable(remove.isDirectory()).ifPresent(wire::setIsDirectory);
                        yield on(remove.directory(), remove.name()).setRemove(wire);
                    }
                    case Mutation.Rename rename ->
                        on(rename.fromDirectory(), rename.fromName())
                                .setRename(Wire.Mutation.Rename.newBuilder()
                                        .setToDirectory(rename.toDirectory().value())
                                        .setToName(Inodes.encode(rename.toName())));
                    case Mutation.SetAttributes set -> {
                        var wire = Wire.Mutation.SetAttributes.newBuilder().setAttributes(encode(set.attributes()));
                        Optional.ofNullable(set.ifChangedAt())
                                .map(Inodes::encode)
                                .ifPresent(wire::setIfChangedAt);
                        yield on(set.inode(), Bytes.EMPTY).setSetAttributes(wire);
                    }
                    case Mutation.Write write ->
                        on(write.inode(), Bytes.EMPTY)
                                .setWrite(Wire.Effect.Write.newBuilder()
                                        .setOffset(write.offset())
                                        .setLength(write.data().remaining())
                                        .setData(
                                                ByteString.copyFrom(write.data().duplicate())));
                    case Mutation.Allocate range ->
                        on(range.inode(), Bytes.EMPTY).setAllocate(span(range.offset(), range.length()));
                    case Mutation.Deallocate range ->
                        on(range.inode(), Bytes.EMPTY).setDeallocate(span(range.offset(), range.length()));
                    case Mutation.SetXattr set -> {
                        var wire = Wire.Mutation.SetXattr.newBuilder().setIfExists(encode(set.ifExists()));
                        Optional.ofNullable(set.value()).map(Inodes::encode).ifPresent(wire::setValue);
                        yield on(set.inode(), set.name()).setSetXattr(wire);
                    }
                })
                .build();
    }

    public static Mutation decode(Wire.Mutation wire) {
        var inode = new InodeId(wire.getInode());
        Bytes name = Inodes.decode(wire.getName());
        return switch (wire.getKindCase()) {
            case CREATE -> {
                Wire.Mutation.Create create = wire.getCreate();
                yield new Mutation.Create(
                        inode,
                        name,
                        FileType.of(create.getType()),
                        decode(create.getAttributes()),
                        decode(create.getIfExists()),
                        Inodes.decode(create.getVerifier()),
                        Inodes.decode(create.getTarget()),
                        create.getDevice());
            }
            case LINK -> new Mutation.Link(new InodeId(wire.getLink()), inode, name);
            case REMOVE ->
                new Mutation.Remove(
                        inode,
                        name,
                        wire.getRemove().hasIsDirectory() ? wire.getRemove().getIsDirectory() : null);
            case RENAME ->
                new Mutation.Rename(
                        inode,
                        name,
                        new InodeId(wire.getRename().getToDirectory()),
                        Inodes.decode(wire.getRename().getToName()));
            case SET_ATTRIBUTES -> {
                Wire.Mutation.SetAttributes set = wire.getSetAttributes();
                yield new Mutation.SetAttributes(
                        inode,
                        decode(set.getAttributes()),
                        set.hasIfChangedAt() ? Inodes.decode(set.getIfChangedAt()) : null);
            }
            case WRITE ->
                new Mutation.Write(
                        inode,
                        wire.getWrite().getOffset(),
                        wire.getWrite().getData().asReadOnlyByteBuffer());
            case ALLOCATE ->
                new Mutation.Allocate(
                        inode,
                        wire.getAllocate().getOffset(),
                        wire.getAllocate().getLength());
            case DEALLOCATE ->
                new Mutation.Deallocate(
                        inode,
                        wire.getDeallocate().getOffset(),
                        wire.getDeallocate().getLength());
            case SET_XATTR -> {
                Wire.Mutation.SetXattr set = wire.getSetXattr();
                yield new Mutation.SetXattr(
                        inode, name, set.hasValue() ? Inodes.decode(set.getValue()) : null, decode(set.getIfExists()));
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("Unknown mutation");
        };
    }

    private static Wire.Mutation.Builder on(InodeId inode, Bytes name) {
        return Wire.Mutation.newBuilder().setInode(inode.value()).setName(Inodes.encode(name));
    }

    private static Wire.Mutation.Span span(long offset, long length) {
        return Wire.Mutation.Span.newBuilder()
                .setOffset(offset)
                .setLength(length)
                .build();
    }

    private static Wire.Mutation.IfExists encode(Mutation.IfExists ifExists) {
        return Wire.Mutation.IfExists.valueOf(ifExists.name());
    }

    private static Mutation.IfExists decode(Wire.Mutation.IfExists ifExists) {
        return Mutation.IfExists.valueOf(ifExists.name());
    }

    private static Wire.NewAttributes encode(NewAttributes wanted) {
        Wire.NewAttributes.Builder wire = Wire.NewAttributes.newBuilder();
        Optional.ofNullable(wanted.mode()).ifPresent(wire::setMode);
        Optional.ofNullable(wanted.uid()).ifPresent(wire::setUid);
        Optional.ofNullable(wanted.gid()).ifPresent(wire::setGid);
        Optional.ofNullable(wanted.size()).ifPresent(wire::setSize);
        Optional.ofNullable(wanted.accessed()).map(Mutations::encode).ifPresent(wire::setAccessed);
        Optional.ofNullable(wanted.modified()).map(Mutations::encode).ifPresent(wire::setModified);
        Optional.ofNullable(wanted.acl()).map(Inodes::encode).ifPresent(wire::setAcl);
        Optional.ofNullable(wanted.modeBeforeUmask()).ifPresent(wire::setModeBeforeUmask);
        NewWindowsAttributes windows = wanted.windows();
        Optional.ofNullable(windows.created()).map(Inodes::encode).ifPresent(wire::setCreated);
        Optional.ofNullable(windows.changed()).map(Inodes::encode).ifPresent(wire::setChanged);
        Optional.ofNullable(windows.dos()).ifPresent(wire::setDos);
        Optional.ofNullable(windows.control()).ifPresent(wire::setControl);
        Optional.ofNullable(windows.doomed()).ifPresent(wire::setDoomed);
        return wire.build();
    }

    private static NewAttributes decode(Wire.NewAttributes wire) {
        return new NewAttributes(
                wire.hasMode() ? wire.getMode() : null,
                wire.hasUid() ? wire.getUid() : null,
                wire.hasGid() ? wire.getGid() : null,
                wire.hasSize() ? wire.getSize() : null,
                wire.hasAccessed() ? decode(wire.getAccessed()) : null,
                wire.hasModified() ? decode(wire.getModified()) : null,
                wire.hasAcl() ? Inodes.decode(wire.getAcl()) : null,
                wire.hasModeBeforeUmask() ? wire.getModeBeforeUmask() : null,
                new NewWindowsAttributes(
                        wire.hasCreated() ? Inodes.decode(wire.getCreated()) : null,
                        wire.hasChanged() ? Inodes.decode(wire.getChanged()) : null,
                        wire.hasDos() ? wire.getDos() : null,
                        wire.hasControl() ? wire.getControl() : null,
                        wire.hasDoomed() ? wire.getDoomed() : null));
    }

    private static Wire.NewAttributes.NewTime encode(NewAttributes.Time time) {
        var wire = Wire.NewAttributes.NewTime.newBuilder();
        return time instanceof NewAttributes.Time.At at
                ? wire.setAt(Inodes.encode(at.instant())).build()
                : wire.build();
    }

    private static NewAttributes.Time decode(Wire.NewAttributes.NewTime time) {
        return time.hasAt() ? new NewAttributes.Time.At(Inodes.decode(time.getAt())) : new NewAttributes.Time.Now();
    }
}
