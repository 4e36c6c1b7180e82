package io.flexcache.smb.session;

/**
 * Keeps a change that was sent on a failed connection from overtaking the one that replaces it (MS-SMB2 section
 * 3.3.5.2.10). A client counts such failures for each session, so this does too.
 */
public final class ChannelSequence {
    private boolean isKnown;
    private short current;
    private int running;
    private int runningFromBefore;

    /** Says whether a change may start. One that does must {@link #end}. */
    public boolean begin(short sequence, boolean isReplay) {
        int ahead = isKnown ? (short) (sequence - current) : 1;
        if (ahead > 0) {
            isKnown = true;
            current = sequence;
            runningFromBefore += running;
            running = 0;
        }
        if (ahead < 0 || (isReplay && runningFromBefore > 0)) {
            return false;
        }
        running++;
        return true;
    }

    public void end(short sequence) {
        if (sequence == current && running > 0) {
            running--;
        } else {
            runningFromBefore--;
        }
    }
}
