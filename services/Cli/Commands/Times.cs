using System.Globalization;
using Google.Protobuf.WellKnownTypes;

namespace Ratewright.Cli;

/// <summary>Times as options give them.</summary>
internal static class Times
{
    // Only ISO 8601 is read, since 01/02/2027 is February in Paris and January in New York.
    private static readonly string[] Forms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    /// <summary>A time without an offset is in UTC.</summary>
    public static Timestamp Parse(string text, string option)
    {
        bool isTime = DateTimeOffset.TryParseExact(
            text.Trim().Replace(' ', 'T'),
            Forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        Require.That(isTime, option, $"must be a time such as 2027-01-01 or 2027-01-01T00:00+01:00, not '{text}'");
        return time.ToTimestamp();
    }
}
