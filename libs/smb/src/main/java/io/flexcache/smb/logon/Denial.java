package io.flexcache.smb.logon;

import io.flexcache.smb.call.Status;

/** Why a logon was refused. The client learns no more than the status. */
public enum Denial {
    MALFORMED(Status.INVALID_PARAMETER, "its token is malformed"),
    NO_MECHANISM(
            Status.LOGON_FAILURE,
            "it offers neither Kerberos, which needs --keytab, nor NTLM, which needs sys in the setting security"),
    NTLM_V1(Status.LOGON_FAILURE, "it uses NTLMv1, and only NTLMv2 is taken"),
    NO_NAME(Status.LOGON_FAILURE, "it gives no name, and the setting smbGuest is off"),
    UNKNOWN_USER(Status.LOGON_FAILURE, "the identity map has no such user, and the setting smbGuest is off"),
    NO_PASSWORD(Status.LOGON_FAILURE, "the user has no password; give one with \"flexcache user set --password-file\""),
    WRONG_PASSWORD(Status.LOGON_FAILURE, "the password is wrong"),
    ALTERED(Status.LOGON_FAILURE, "its messages were altered on their way"),
    BAD_TICKET(Status.LOGON_FAILURE, "its Kerberos ticket was refused"),
    ANOTHER_USER(Status.ACCESS_DENIED, "it renews the session of another user"),
    THROTTLED(Status.ACCOUNT_LOCKED_OUT, "too many logons from there have failed"),
    BUSY(Status.INSUFFICIENT_RESOURCES, "too many logons are waiting"),
    UNENCRYPTED(Status.ACCESS_DENIED, "it cannot encrypt, which the setting smbEncryption or security asks for");

    private final Status status;
    private final String cause;

    Denial(Status status, String cause) {
        this.status = status;
        this.cause = cause;
    }

    public Status status() {
        return status;
    }

    String cause() {
        return cause;
    }
}
