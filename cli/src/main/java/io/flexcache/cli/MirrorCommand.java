package io.flexcache.cli;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Progress;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "mirror",
        description = "Promotes a mirror. To make one, start an origin with the offer of flexcache offer --mirror.",
        subcommands = MirrorCommand.Promote.class)
final class MirrorCommand {
    @Command(
            name = "promote",
            customSynopsis = "flexcache mirror promote (--data DIR | ORIGIN) [--force [--yes]]",
            description =
                    "Makes a mirror the volume's origin. Its origin hands over and is fenced, and nothing is lost.")
    static final class Promote extends AddressedCommand {
        /** The node starts again when it is promoted. */
        private static final Duration SILENCE = Duration.ofMinutes(2);

        @Option(names = "--force", description = "Go on without its origin. At a fenced origin: serve again.")
        boolean forced;

        @Option(names = "--yes", description = "Accept what --force loses.")
        boolean confirmed;

        @Option(names = "--timeout", paramLabel = "DURATION", description = "Stop waiting after this long.")
        @Nullable
        String timeout;

        private volatile String doing = "Asking the mirror";

        Promote() {
            super(Role.ORIGIN, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            MirrorStatus before = target.admin().promote(new PromotionRequest(forced, confirmed));
            if (before.state().equals(MirrorStatus.PRIMARY)) {
                print(before, List.of("It is the volume's origin already."));
                return;
            }
            if (forced) {
                note(before.lossOfForcing());
            }
            if (forced && !confirmed) {
                throw new UserError("nothing was done; add --yes to accept that");
            }
            var after = new AtomicReference<MirrorStatus>();
            Progress.await("promotion", timeout, () -> after.set(awaitEnd(target)), () -> note(doing));
            MirrorStatus status = requireNonNull(after.get());
            if (!status.state().equals(MirrorStatus.PRIMARY)) {
                throw new UserError("it is still a mirror. " + status.message());
            }
            print(status, List.of(status.message()));
        }

        private MirrorStatus awaitEnd(Target target) {
            var last = new AtomicReference<MirrorStatus>();
            var heardAt = new AtomicLong(System.nanoTime());
            Progress.poll(() -> {
                try {
                    MirrorStatus status = target.admin().originStatus().mirror();
                    heardAt.set(System.nanoTime());
                    last.set(
                            status != null
                                    ? status
                                    : new MirrorStatus(
                                            MirrorStatus.PRIMARY,
                                            "It is the volume's origin.",
                                            null,
                                            0,
                                            0,
                                            null,
                                            List.of()));
                    doing = last.get().message();
                    return !Set.of(MirrorStatus.PROMOTING, MirrorStatus.FENCED)
                            .contains(last.get().state());
                } catch (UserError | KubernetesClientException e) {
                    if (System.nanoTime() - heardAt.get() > SILENCE.toNanos()) {
                        throw e;
                    }
                    doing = "The node is starting again";
                    return false;
                }
            });
            return requireNonNull(last.get());
        }
    }
}
