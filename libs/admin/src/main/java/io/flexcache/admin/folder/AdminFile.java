package io.flexcache.admin.folder;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Where the node that last ran on a data folder listens, and its token. */
public record AdminFile(String address, String token, boolean tls) {
    private static final String NAME = "admin.json";

    @JsonCreator
    public AdminFile {}

    /** Of a release without TLS. */
    public AdminFile(String address, String token) {
        this(address, token, false);
    }

    public static AdminFile read(Path data) {
        Path file = data.resolve(NAME);
        try {
            return AdminJson.MAPPER.readValue(Files.readAllBytes(file), AdminFile.class);
        } catch (NoSuchFileException e) {
            throw new UserError(
                    "no node is running on %s; start one with flexcache origin or flexcache cache".formatted(data), e);
        } catch (JsonProcessingException e) {
            throw new UserError("%s is damaged; restart the node to write it again".formatted(file), e);
        } catch (IOException e) {
            throw new UserError("cannot read %s: %s".formatted(file, ErrorLine.cause(e)), e);
        }
    }

    public void write(Path data) {
        Path file = data.resolve(NAME);
        JsonFile.write(file, this, content -> DurableFiles.replace(file, content));
    }

    @Override
    public String toString() {
        return address;
    }
}
