package io.flexcache.cli;

import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/** A file whose one line is a password, in UTF-8, or in UTF-16 as PowerShell writes it. Spaces count. */
final class PasswordFile {
    private static final int MAX_BYTES = 4096;

    private PasswordFile() {}

    /** Throws a {@link UserError}, which never shows the content. */
    static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            var bytes = ByteBuffer.wrap(in.readNBytes(MAX_BYTES));
            int mark = bytes.limit() < 2 ? 0 : bytes.getChar(0);
            Charset charset = mark == 0xfeff || mark == 0xfffe ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
            List<String> lines = charset.newDecoder()
                    .decode(bytes)
                    .toString()
                    .replace("\uFEFF", "")
                    .lines()
                    .filter(line -> !line.isEmpty())
                    .toList();
            if (lines.size() != 1) {
                throw new UserError(
                        "the password file %s has %d lines; it must have one".formatted(file, lines.size()));
            }
            return lines.getFirst();
        } catch (CharacterCodingException e) {
            throw new UserError("the password file %s is not text in UTF-8; save it as that".formatted(file), e);
        } catch (NoSuchFileException e) {
            throw new UserError("there is no password file " + file, e);
        } catch (IOException e) {
            throw new UserError("cannot read the password file %s: %s".formatted(file, e.getMessage()), e);
        }
    }
}
