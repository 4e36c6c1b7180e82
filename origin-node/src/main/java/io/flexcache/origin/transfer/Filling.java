package io.flexcache.origin.transfer;

import io.flexcache.admin.transfer.Source;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.transfer.Copy;
import io.flexcache.transfer.volume.VolumeSink;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Gives a new origin its first content, before it serves. A fill that was cut short starts over, and one that ended is never repeated. */
public final class Filling {
    private static final Logger LOG = Logger.getLogger(Filling.class.getName());
    private static final String FILE = "filling";
    private static final byte[] BEGUN = {'1'};

    private Filling() {}

    /** {@code source} is null when none was given. It blocks until the volume is whole. */
    public static void run(DataFolder folder, Volume volume, @Nullable Supplier<Source> source) {
        Optional<Boolean> unfinished = folder.read(FILE).map(state -> state.length > 0);
        if (source == null && unfinished.orElse(false)) {
            throw new UserError(
                    "The origin in %s was never filled to the end. Give its source again, or delete the folder."
                            .formatted(folder.path()));
        }
        if (source == null) {
            return;
        }
        if (!unfinished.orElseGet(
                () -> Copy.await(volume.attributes(InodeId.ROOT)).entries() == 0)) {
            LOG.info("The volume has its content already, so nothing is copied from the source");
            return;
        }

        try (Source from = source.get();
                var sink = new VolumeSink(volume, "/", true)) {
            folder.write(FILE, BEGUN);
            Copy.Report report = Copy.run(from, sink, sofar -> LOG.info("Filling the volume: " + sofar + " so far"));
            report.losses().forEach(LOG::warning);
            LOG.info("Filled the volume with %s; %d things could not be kept".formatted(report, report.lost()));
        } catch (UserError e) {
            throw new UserError("Cannot fill the volume: " + e.getMessage(), e);
        }
        folder.write(FILE, new byte[0]);
    }
}
