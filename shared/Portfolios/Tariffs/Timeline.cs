using Google.Protobuf.WellKnownTypes;
using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Which of one name's versions is in force when. The orchestrator and the tariff replicas both ask it.
/// </summary>
public sealed class Timeline
{
    private const int LongestName = 64;

    /// <summary>In the order in which they come into force.</summary>
    private readonly (DateTime From, TariffVersion Version)[] _turns;

    public Timeline(IEnumerable<TariffVersion> versions)
    {
        // Of two versions with the same time, the lower never has a turn.
        var highestAtEachTime = versions
            .Where(version => version.Withdrawn is null)
            .GroupBy(version => version.EffectiveTime.ToDateTime())
            .Select(same => (From: same.Key, Version: same.MaxBy(version => version.Version)!));
        _turns = [.. highestAtEachTime.OrderBy(turn => turn.From)];
    }

    /// <summary>A name as it is stored, in small letters.</summary>
    /// <exception cref="InputException">No tariff can have this name.</exception>
    public static string CheckedName(string name, string field)
    {
        Require.That(name.Length > 0, field, "is needed");
        bool isWellFormed =
            name.Length <= LongestName
            && char.IsAsciiLetterOrDigit(name[0])
            && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-');
        Require.That(
            isWellFormed,
            field,
            $"must be at most {LongestName} letters, digits, '.', '_' or '-', and start with a letter or digit"
        );
        return name.ToLowerInvariant();
    }

    /// <exception cref="InputException">The timestamp is outside the years 1 to 9999, or malformed.</exception>
    public static DateTime CheckedTime(Timestamp time, string field)
    {
        try
        {
            return time.ToDateTime();
        }
        catch (InvalidOperationException)
        {
            throw new InputException(field, "is not a valid time");
        }
    }

    /// <returns>Null before the first version's time.</returns>
    public TariffVersion? InForceAt(DateTime time)
    {
        for (int turn = _turns.Length - 1; turn >= 0; turn--)
        {
            if (_turns[turn].From <= time)
                return _turns[turn].Version;
        }

        return null;
    }

    /// <summary>The versions that have been in force up to a time, earliest first.</summary>
    public TariffVersion[] Until(DateTime time) =>
        [.. _turns.Where(turn => turn.From <= time).Select(turn => turn.Version)];

    /// <summary>The versions that come into force after a time, soonest first.</summary>
    public TariffVersion[] After(DateTime time) =>
        [.. _turns.Where(turn => turn.From > time).Select(turn => turn.Version)];
}
