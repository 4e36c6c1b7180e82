package io.flexcache.nfs.nlm;

import java.util.Optional;
import java.util.stream.Stream;

/** The procedures that this server takes or calls. A "message" has no result of its own: that is sent as another call. */
public enum Procedure {
    TEST(1),
    LOCK(2),
    CANCEL(3),
    UNLOCK(4),
    GRANTED(5),
    TEST_MSG(6),
    LOCK_MSG(7),
    CANCEL_MSG(8),
    UNLOCK_MSG(9),
    GRANTED_MSG(10),
    GRANTED_RES(15),
    SHARE(20),
    UNSHARE(21),
    NM_LOCK(22),
    FREE_ALL(23);

    private static final int MESSAGE_TO_RESULT = 5;

    private final int number;

    Procedure(int number) {
        this.number = number;
    }

    static Optional<Procedure> of(int number) {
        return Stream.of(values()).filter(each -> each.number == number).findFirst();
    }

    public int number() {
        return number;
    }

    public boolean isMessage() {
        return number >= TEST_MSG.number && number <= GRANTED_MSG.number;
    }

    /** The procedure that carries a message's result. */
    public int resultNumber() {
        return number + MESSAGE_TO_RESULT;
    }

    /** Its name in the metrics, which a message shares with its plain form. */
    String operation() {
        return "NLM_" + name().replace("_MSG", "");
    }
}
