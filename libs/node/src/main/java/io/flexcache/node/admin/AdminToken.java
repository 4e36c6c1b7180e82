package io.flexcache.node.admin;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;

/** The secret that a caller of the admin API must show. */
public final class AdminToken {
    private AdminToken() {}

    /** Without what an editor may have put around it. */
    public static String read(Path file) {
        try {
            return new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
                    .replace("\uFEFF", "")
                    .strip();
        } catch (IOException e) {
            throw new UserError("cannot read %s: %s".formatted(file, ErrorLine.cause(e)), e);
        }
    }

    /** It takes as long however much of it is right. */
    static boolean isShown(String token, HttpServerRequest request) {
        String given = requireNonNullElse(request.getHeader(AdminJson.TOKEN_HEADER), "");
        return MessageDigest.isEqual(token.getBytes(StandardCharsets.UTF_8), given.getBytes(StandardCharsets.UTF_8));
    }
}
