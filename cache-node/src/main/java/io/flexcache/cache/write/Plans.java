package io.flexcache.cache.write;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.fetch.Copies;
import io.flexcache.cache.fetch.NameCopies;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.PeerId;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.change.Planner;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.util.Optional;

/** Plans mutations on the cache's copies. Only the loop may call it. */
public final class Plans {

    private final Loop loop;
    private final Tables tables;
    private final PeerId id;
    private final VolumeTerms terms;
    private final Delegations delegations;
    private final Copies copies;
    private final NameCopies names;
    private final TreeView fetching = new FetchingTree();
    private final TreeView known = new KnownTree();
    private final TreeView asking = new AskingTree();

    public Plans(
            Loop loop,
            Tables tables,
            PeerId id,
            VolumeTerms terms,
            Delegations delegations,
            Copies copies,
            NameCopies names) {
        this.loop = loop;
        this.tables = tables;
        this.id = id;
        this.terms = terms;
        this.delegations = delegations;
        this.copies = copies;
        this.names = names;
    }

    /** For a mutation that the cache means to make itself. It throws {@link NotYet} while it fetches what it lacks. */
    Plan plan(Caller caller, Mutation mutation) {
        Plan plan = Planner.plan(fetching, caller, mutation, loop.now());
        plan.requireFoldersWithin(terms.settings().maxFolderEntries());
        return plan;
    }

    /** The same for a copy. */
    Plan plan(Caller caller, Copy copy) {
        return Planner.plan(fetching, caller, copy, loop.now());
    }

    /** The plan by what the cache knows to be current, which spares the WAN a refusal or a change that changes nothing. */
    Optional<Plan> foresee(Caller caller, Mutation mutation) {
        try {
            return Optional.of(Planner.plan(known, caller, mutation, loop.now()));
        } catch (NotYet unknown) {
            return Optional.empty();
        }
    }

    /** The plan by the names that it needs, which are asked for one by one. It throws {@link NotYet} meanwhile. */
    Plan investigate(Caller caller, Mutation mutation) {
        return Planner.plan(asking, caller, mutation, loop.now());
    }

    private class FetchingTree implements TreeView {
        @Override
        public Attributes inode(InodeId inode) {
            return copies.certain(inode);
        }

        @Override
        public Optional<Entry> entry(InodeId directory, Bytes name) {
            require(directory, name, false);
            return names.find(directory, name, false);
        }

        @Override
        public Optional<Entry> entryIgnoringCase(InodeId directory, Bytes name) {
            require(directory, name, true);
            return names.find(directory, name, true);
        }

        /** Throws {@link NotYet} until the copy can say what the name is. */
        void require(InodeId directory, Bytes name, boolean inAnyCase) {
            names.requireComplete(directory);
        }

        @Override
        public InodeId allocate() {
            return id.inode(tables.number(CacheSchema.LAST_INODE) + 1);
        }
    }

    /** It asks nobody for what it lacks. */
    private final class KnownTree extends FetchingTree {
        @Override
        public Attributes inode(InodeId inode) {
            if (!delegations.isCurrent(inode)) {
                throw new NotYet(Futures.done());
            }
            return copies.current(inode);
        }

        @Override
        void require(InodeId directory, Bytes name, boolean inAnyCase) {
            if (!names.knows(inode(directory), name, inAnyCase)) {
                throw new NotYet(Futures.done());
            }
        }
    }

    private final class AskingTree extends FetchingTree {
        @Override
        void require(InodeId directory, Bytes name, boolean inAnyCase) {
            if (!names.knows(inode(directory), name, inAnyCase)) {
                throw new NotYet(names.ask(directory, name, inAnyCase));
            }
        }
    }
}
