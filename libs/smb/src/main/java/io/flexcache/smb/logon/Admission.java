package io.flexcache.smb.logon;

import io.flexcache.identity.map.IdentityMap;

/**
 * Who may log on, beside users with a Kerberos ticket.
 *
 * @param passwords whether NTLM is taken
 * @param guests whether those whom the identity map lacks are let in, as nobody
 */
public record Admission(boolean passwords, boolean guests) {
    public boolean admits(Account account, IdentityMap map) {
        return switch (account) {
            case Account.Password _ -> passwords && account.user(map).isPresent();
            case Account.Ticket _ -> guests || account.user(map).isPresent();
            case Account.Guest _, Account.Anonymous _ -> passwords && guests;
        };
    }
}
