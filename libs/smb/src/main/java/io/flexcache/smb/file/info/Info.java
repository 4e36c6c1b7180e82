package io.flexcache.smb.file.info;

import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Answers;
import io.flexcache.smb.file.field.Out;

/**
 * An answer that is cut short if the client has too little room for it.
 *
 * @param leastBytes the room without which the request is refused
 */
record Info(Out data, int leastBytes) {
    static Info fixed(Out data) {
        return new Info(data, data.size());
    }

    Reply toReply(int mostBytes) {
        Status.INFO_LENGTH_MISMATCH.raiseIf(mostBytes < leastBytes);
        return Answers.withData(
                data.size() > mostBytes ? Status.BUFFER_OVERFLOW : Status.SUCCESS, data.first(mostBytes));
    }
}
