namespace Ratewright.Portfolios;

/// <summary>A caller named something that is not stored.</summary>
public sealed class NotFoundException(string field, string message) : Exception(message)
{
    public string Field { get; } = field;
}

/// <summary>A blob's bytes are not those that were stored.</summary>
public sealed class DamagedBlobException(string key)
    : Exception(
        $"the stored file {key} is damaged: it no longer matches its hash. "
            + "Send the same content again, or restore it from a backup"
    );

/// <summary>Why a store cannot be used for now.</summary>
public enum Outage
{
    Unreachable,
    Full,

    /// <summary>It answers, but is read-only or denies this process the right.</summary>
    Refusing,
}

/// <summary>
/// A store cannot be used for now. The message is fit for callers; the inner exception is for the log.
/// </summary>
/// <param name="store">Such as "the blob store".</param>
public sealed class OutageException(string store, Outage outage, Exception cause)
    : IOException(
        outage switch
        {
            Outage.Full => $"{store} is full; free some space, and try again",
            Outage.Refusing => $"{store} is read-only, or denies access",
            _ => $"{store} cannot be reached; try again",
        },
        cause
    )
{
    // Unix's ENOSPC, EDQUOT and EROFS; Windows' ERROR_DISK_FULL and ERROR_WRITE_PROTECT.
    private const int NoSpace = 28;
    private const int OverQuota = 122;
    private const int ReadOnlyFileSystem = 30;
    private const int WindowsDiskFull = unchecked((int)0x80070070);
    private const int WindowsWriteProtected = unchecked((int)0x80070013);

    public Outage Outage { get; } = outage;

    /// <summary>What a file operation's failure says of its disk.</summary>
    public static Outage OfDisk(Exception failure) =>
        failure switch
        {
            { HResult: NoSpace or OverQuota or WindowsDiskFull } => Outage.Full,
            UnauthorizedAccessException or { HResult: ReadOnlyFileSystem or WindowsWriteProtected } => Outage.Refusing,
            _ => Outage.Unreachable,
        };
}
