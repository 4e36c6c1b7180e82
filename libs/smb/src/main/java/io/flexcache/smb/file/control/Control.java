package io.flexcache.smb.file.control;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.FileType;
import java.nio.ByteBuffer;

/**
 * One control request.
 *
 * @param mostBytes how much output the client has room for
 */
record Control(Errand errand, Tree tree, Open open, ByteBuffer input, int mostBytes) {
    /** Output goes back with some errors too. */
    record Output(Status status, Out data) {
        static final Output NONE = of(new Out());

        static Output of(Out data) {
            return new Output(Status.SUCCESS, data);
        }
    }

    void requireInput(int leastBytes) {
        Status.INVALID_PARAMETER.raiseIf(input.limit() < leastBytes);
    }

    void requireFile() {
        Status.INVALID_PARAMETER.raiseIf(open.target().type() != FileType.FILE);
    }

    /** Refuses if the client has no room for all of it. */
    Output whole(Out data) {
        Status.BUFFER_TOO_SMALL.raiseIf(data.size() > mostBytes);
        return Output.of(data);
    }
}
