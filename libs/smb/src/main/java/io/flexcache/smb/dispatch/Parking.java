package io.flexcache.smb.dispatch;

import io.flexcache.smb.transport.Frame;

/** Bounds the memory of the frames that wait for somebody else, such as notifies and blocked locks, on all connections. */
final class Parking {
    static final int MAX_BYTES = 32 << 20;
    static final int MAX_CONNECTION_BYTES = 4 << 20;

    /** A connection may have so much whatever the others have. */
    static final int CERTAIN_BYTES = 16 << 10;

    private long bytes;

    /** One connection's part. */
    final class Lot {
        private int own;

        /** Says whether the frame may wait. */
        boolean park(Frame frame) {
            int more = frame.heldBytes();
            int most = bytes + more <= MAX_BYTES ? MAX_CONNECTION_BYTES : CERTAIN_BYTES;
            if (!frame.isParked() && own + more <= most) {
                hold(more);
                frame.park();
            }
            return frame.isParked();
        }

        void leave(Frame frame) {
            hold(frame.isParked() ? -frame.heldBytes() : 0);
        }

        private void hold(int more) {
            own += more;
            bytes += more;
        }
    }
}
