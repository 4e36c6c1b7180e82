package io.flexcache.node.replica;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Forcing;
import io.flexcache.admin.api.ReplicaRequest;
import io.flexcache.admin.client.TlsTransport;
import io.flexcache.admin.client.Transport;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.replication.Replica;
import io.flexcache.replication.group.Report;
import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Member;
import io.flexcache.replication.talk.Pipe;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The routes of a replica. Those that it cannot answer while it follows are passed on to the leader. */
public final class ReplicaRoutes {
    private static final String PATH = "/v1/replicas";
    private static final Set<String> OWN = Set.of(PATH, PATH + "/force");
    private static final String RELEASE = "/v1/stop/release";
    /** For the answer to leave before the process ends. */
    private static final Duration LAST_WORD = Duration.ofMillis(200);

    private ReplicaRoutes() {}

    /** Call it before the node adds its own. */
    public static void add(AdminRoutes routes, Replica replica, SalvageNote salvaged) {
        routes.divert(
                path -> !replica.isServing() && !OWN.contains(path),
                (uri, body) -> uri.equals(RELEASE) ? new Transport.Reply(200, "{}") : forward(replica, uri, body));
        routes.get(PATH, _ -> completedFuture(Statuses.of(replica.view(), salvaged.folder())));
        routes.post(PATH + "/hand-over", ReplicaRequest.class, request -> {
            afterTheAnswer(replica.handOver(request.name()));
            return completedFuture(Map.of());
        });
        routes.post(PATH + "/remove", ReplicaRequest.class, request -> {
            replica.remove(AdminRoutes.required("name", request.name()));
            return completedFuture(Map.of());
        });
        routes.post(
                PATH + "/force", ReplicaRequest.class, request -> completedFuture(force(replica, request.confirmed())));
    }

    private static Forcing force(Replica replica, boolean confirmed) {
        String loss = replica.lossOfForcing();
        Report own = replica.view().own();
        List<String> others = own.members().stream()
                .map(Member::name)
                .filter(name -> !name.equals(own.name()))
                .distinct()
                .toList();
        if (confirmed) {
            afterTheAnswer(replica.force());
        }
        return new Forcing(loss, others, confirmed);
    }

    private static void afterTheAnswer(Runnable work) {
        CompletableFuture.delayedExecutor(
                        LAST_WORD.toMillis(),
                        TimeUnit.MILLISECONDS,
                        task -> Thread.ofPlatform().start(task))
                .execute(work);
    }

    private static Transport.Reply forward(Replica replica, String uri, @Nullable String body) {
        try {
            var answer = new Decoder(replica.relay()
                    .forward(new Encoder().text(uri).flag(body != null).text(requireNonNullElse(body, ""))));
            return new Transport.Reply(answer.integer(), answer.text());
        } catch (IOException e) {
            return new Transport.Reply(
                    503,
                    AdminJson.write(new AdminJson.Refusal(
                            "this replica follows, and has no answer from a leader: %s; see flexcache replica list"
                                    .formatted(e.getMessage()))));
        }
    }

    /** Answers at the leader what a follower has passed on, through the leader's own admin address. */
    public static Desk.Answer answeredBy(TlsTransport own) {
        return request -> {
            String uri = request.text();
            String body = request.flag() ? request.text() : null;
            Transport.Reply reply = own.send(uri, body, Pipe.FOR_GOOD);
            return new Encoder().number(reply.status()).text(reply.body()).toArray();
        };
    }
}
