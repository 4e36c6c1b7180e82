package io.flexcache.identity;

import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Rules;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.volume.UserError;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads a file of users and groups, in YAML or JSON. Every value but null is taken as written, so "no" is a name and 0100 is a hundred. */
final class UsersYaml {
    private static final List<String> USER_FIELDS =
            List.of("name", "uid", "gid", "groups", "principals", "sid", "password", "ntHash", "source");
    private static final List<String> GROUP_FIELDS = List.of("name", "gid", "sid", "source");

    /** No message shows text that may be part of these. */
    private static final List<String> SECRETS = List.of("password", "ntHash");

    private static final String QUOTE_IT = "a password with punctuation needs quotes";
    private static final int MAX_CHARS = 4 << 20;
    private static final Pattern JSON = Pattern.compile("\\s*\\{\\s*\"");
    private static final Pattern ESCAPE = Pattern.compile("\\\\(.)");

    private UsersYaml() {}

    /** Throws a {@link UserError} that names the line, or the two entries that clash. */
    static IdentityMap parse(byte[] content) {
        Node root = compose(asYaml(text(content)));
        if (root == null) {
            throw new UserError("it is empty; for no users, write \"users: []\"");
        }
        Map<String, Node> lists = fields(root, List.of("users", "groups"));
        var roster =
                new Roster(items(lists.get("users"), UsersYaml::user), items(lists.get("groups"), UsersYaml::group));
        return IdentityMap.of("", roster, clash -> {
            throw new UserError(clash);
        });
    }

    private static String text(byte[] content) {
        int mark = content.length < 2 ? 0 : ByteBuffer.wrap(content).getChar();
        Charset charset = mark == 0xfeff || mark == 0xfffe ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
        try {
            return charset.newDecoder()
                    .decode(ByteBuffer.wrap(content))
                    .toString()
                    .replace("\uFEFF", "")
                    .replace('\u00a0', ' ');
        } catch (CharacterCodingException e) {
            throw new UserError("it is not text in UTF-8; save it as that", e);
        }
    }

    /** JSON may have two things that YAML 1.1 may not: tabs between its parts, and escaped slashes. */
    private static String asYaml(String text) {
        return JSON.matcher(text).lookingAt()
                ? ESCAPE.matcher(text.replace('\t', ' '))
                        .replaceAll(escape -> escape.group(1).equals("/") ? "/" : "$0")
                : text;
    }

    private static @Nullable Node compose(String text) {
        var options = new LoaderOptions();
        options.setCodePointLimit(MAX_CHARS);
        try {
            return new Yaml(options).compose(new StringReader(text));
        } catch (MarkedYAMLException e) {
            int line = e.getProblemMark().getLine();
            if (text.lines()
                    .skip(line)
                    .limit(1)
                    .anyMatch(each -> SECRETS.stream().anyMatch(each::contains))) {
                throw new UserError("line %d is not YAML; %s".formatted(line + 1, QUOTE_IT));
            }
            throw new UserError("line %d is not YAML: %s".formatted(line + 1, e.getProblem()), e);
        } catch (YAMLException | NumberFormatException e) {
            throw new UserError("it is not YAML of at most %d MiB: %s".formatted(MAX_CHARS >> 20, e.getMessage()), e);
        }
    }

    private static User user(Node entry) {
        Map<String, Node> fields = fields(entry, USER_FIELDS);
        String name = required(entry, fields, "name");
        String uid = required(entry, fields, "uid");
        String gid = required(entry, fields, "gid");
        List<String> groups = items(fields.get("groups"), UsersYaml::scalar);
        List<String> principals = items(fields.get("principals"), UsersYaml::scalar);
        String sid = scalar(fields.get("sid"));
        String password = scalar(fields.get("password"));
        String ntHash = scalar(fields.get("ntHash"));
        return at(
                entry,
                () -> new User(
                        name,
                        Rules.number("uid", uid),
                        Rules.number("gid", gid),
                        groups.stream()
                                .map(each -> Rules.number("a group", each))
                                .toList(),
                        principals,
                        sid,
                        Source.FILE,
                        password(password, ntHash)));
    }

    private static @Nullable NtHash password(String password, String ntHash) {
        if (ntHash.isEmpty()) {
            return password.isEmpty() ? null : NtHash.of(password);
        }
        if (!password.isEmpty()) {
            throw new UserError("the entry has both \"password\" and \"ntHash\"; keep one");
        }
        return NtHash.parse(ntHash);
    }

    private static Group group(Node entry) {
        Map<String, Node> fields = fields(entry, GROUP_FIELDS);
        String name = required(entry, fields, "name");
        String gid = required(entry, fields, "gid");
        String sid = scalar(fields.get("sid"));
        return at(entry, () -> new Group(name, Rules.number("gid", gid), sid, Source.FILE));
    }

    private static Map<String, Node> fields(Node node, List<String> known) {
        if (!(node instanceof MappingNode mapping)) {
            throw wrong(node, "there should be fields here, such as \"%s:\"".formatted(known.getFirst()));
        }
        Map<String, Node> fields = new HashMap<>();
        for (NodeTuple field : mapping.getValue()) {
            String name = scalar(field.getKeyNode());
            if (!known.contains(name) && SECRETS.stream().anyMatch(fields::containsKey)) {
                throw wrong(
                        field.getKeyNode(), "a field is none of %s; %s".formatted(String.join(", ", known), QUOTE_IT));
            }
            if (!known.contains(name)) {
                throw wrong(
                        field.getKeyNode(),
                        "there is no field %s; there are %s".formatted(Rules.quoted(name), String.join(", ", known)));
            }
            if (fields.put(name, field.getValueNode()) != null) {
                throw wrong(field.getKeyNode(), "\"%s\" is given twice".formatted(name));
            }
        }
        return fields;
    }

    private static <T> List<T> items(@Nullable Node node, Function<Node, T> item) {
        if (node == null || isNull(node)) {
            return List.of();
        }
        if (!(node instanceof SequenceNode sequence)) {
            throw wrong(node, "there should be a list here, like [a, b]");
        }
        return sequence.getValue().stream().map(item).toList();
    }

    private static String required(Node entry, Map<String, Node> fields, String name) {
        String value = scalar(fields.get(name));
        if (value.isEmpty()) {
            throw wrong(entry, "the entry needs \"%s\"".formatted(name));
        }
        return value;
    }

    private static String scalar(@Nullable Node node) {
        if (node == null || isNull(node)) {
            return "";
        }
        if (!(node instanceof ScalarNode scalar)) {
            throw wrong(node, "there should be one value here");
        }
        return scalar.getValue();
    }

    private static boolean isNull(Node node) {
        return node instanceof ScalarNode && node.getTag().equals(Tag.NULL);
    }

    private static <T> T at(Node entry, Supplier<T> making) {
        try {
            return making.get();
        } catch (UserError e) {
            throw wrong(entry, String.valueOf(e.getMessage()));
        }
    }

    private static UserError wrong(Node node, String what) {
        return new UserError("line %d: %s".formatted(node.getStartMark().getLine() + 1, what));
    }
}
