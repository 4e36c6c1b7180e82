package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.text.Typed;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;

/** A program at one site, which makes one call at a time as everyday tools do. */
final class Worker {
    private static final int FILE_BYTES = 8 << 10;

    private final Volume volume;
    private final World world;
    private final Set<String> met = new HashSet<>();

    Worker(World world, Site site) {
        volume = site.volume;
        this.world = world;
    }

    Optional<Attributes> stat(String path) {
        Attributes at = world.await(volume.attributes(InodeId.ROOT));
        for (Bytes name : Typed.names(path)) {
            at = world.await(volume.lookup(Caller.ROOT, at.id(), name).exceptionally(thrown -> {
                assertThat(VolumeException.failureOf(thrown)).isEqualTo(Failure.NO_SUCH_NAME);
                return null;
            }));
            if (at == null) {
                return Optional.empty();
            }
        }
        return Optional.of(at);
    }

    private InodeId id(String path) {
        return stat(path).orElseThrow().id();
    }

    private InodeId folderOf(String path) {
        return id(path.substring(0, path.lastIndexOf('/')));
    }

    private static Bytes nameOf(String path) {
        return Typed.names(path).getLast();
    }

    private InodeId mutate(Mutation mutation) {
        return world.await(volume.mutate(Caller.ROOT, mutation)).subject().id();
    }

    void makeFolders(String path) {
        if (stat(path).isEmpty()) {
            makeFolders(path.substring(0, path.lastIndexOf('/')));
            mutate(Mutation.Create.of(folderOf(path), nameOf(path), FileType.DIRECTORY, 0755));
        }
    }

    /** As tar does with each folder that it meets: it makes it without looking, and it is there already. */
    void mkdirFirst(String path) {
        if (!path.isEmpty() && met.add(path)) {
            mkdirFirst(path.substring(0, path.lastIndexOf('/')));
            var mkdir = Mutation.Create.of(folderOf(path), nameOf(path), FileType.DIRECTORY, 0755);
            Failure failure = world.await(
                    volume.mutate(Caller.ROOT, mkdir).handle((_, thrown) -> VolumeException.failureOf(thrown)));
            assertThat(failure).isEqualTo(Failure.EXISTS);
        }
    }

    void create(String path) {
        makeFolders(path.substring(0, path.lastIndexOf('/')));
        mutate(Mutation.Create.of(folderOf(path), nameOf(path), FileType.FILE, 0644));
        write(path);
        chmod(path, 0640);
    }

    void write(String path) {
        mutate(new Mutation.Write(id(path), 0, ByteBuffer.wrap(content())));
    }

    private static byte[] content() {
        var data = new byte[FILE_BYTES];
        Arrays.fill(data, (byte) 'x');
        return data;
    }

    void read(String path) {
        ByteBuffer into = ByteBuffer.allocate(FILE_BYTES);
        world.await(volume.read(Caller.ROOT, id(path), 0, into));
        assertThat(into.array()).isEqualTo(content());
    }

    void chmod(String path, int mode) {
        mutate(new Mutation.SetAttributes(id(path), new NewAttributes(mode, null, null, null, null, null, null), null));
    }

    void remove(String path) {
        stat(path);
        mutate(new Mutation.Remove(folderOf(path), nameOf(path), null));
    }

    void rename(String from, String to) {
        mutate(new Mutation.Rename(folderOf(from), nameOf(from), folderOf(to), nameOf(to)));
    }

    void link(String from, String to) {
        mutate(new Mutation.Link(id(from), folderOf(to), nameOf(to)));
    }

    private List<Entry> list(String folder) {
        InodeId directory = id(folder);
        List<Entry> entries = new ArrayList<>();
        for (boolean last = false; !last; ) {
            Listing page = world.await(volume.list(
                    Caller.ROOT,
                    directory,
                    entries.isEmpty() ? 0 : entries.getLast().cookie(),
                    256));
            entries.addAll(page.entries());
            last = page.last();
        }
        return entries;
    }

    /** As "ls -lR": it looks at all that a folder holds, and only then goes down, in the names' order. */
    void listLong(String folder) {
        List<Entry> entries = list(folder);
        entries.forEach(entry -> stat(folder + "/" + entry.name()));
        entries.stream()
                .filter(entry -> entry.type() == FileType.DIRECTORY)
                .map(entry -> folder + "/" + entry.name())
                .sorted()
                .forEach(this::listLong);
    }

    /** Visits each file, and each folder after what it holds. */
    void walk(String folder, BiConsumer<String, FileType> visitor) {
        for (Entry entry : list(folder)) {
            if (entry.type() == FileType.DIRECTORY) {
                walk(folder + "/" + entry.name(), visitor);
            } else {
                visitor.accept(folder + "/" + entry.name(), entry.type());
            }
        }
        visitor.accept(folder, FileType.DIRECTORY);
    }
}
