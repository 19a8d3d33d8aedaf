using System.Text.RegularExpressions;
using NodaTime;
using NodaTime.TimeZones;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Turns one column's timestamps in UTC into the dates that they meant, and notices when they need a time zone.
/// </summary>
internal sealed partial class UtcDates(FileFormat format)
{
    // Midnight east of Greenwich falls in the second half of the UTC day, on a quarter of an hour.
    private static readonly TimeSpan EarliestMidnight = TimeSpan.FromHours(11);
    private static readonly TimeSpan ZoneStep = TimeSpan.FromMinutes(15);

    private readonly DateTimeZone? _zone = format.TimeZone.Length > 0 ? FindZone(format.TimeZone.Trim()) : null;
    private TimeSpan? _localMidnight;
    private bool _hasOtherTimes;

    public DateOnly DateOf(DateTime utc)
    {
        if (_zone is not null)
        {
            // A far end date stays within the calendar.
            var offset = _zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc)));
            return DateOnly.FromDateTime(
                new DateTime(Math.Clamp(utc.Ticks + offset.Ticks, 0, DateTime.MaxValue.Ticks))
            );
        }

        // Midnight itself says nothing: it is London's in winter, and that of far end dates anywhere. Noon is a
        // convention.
        var time = utc.TimeOfDay;
        if (time >= EarliestMidnight && time.Ticks % ZoneStep.Ticks == 0 && time.TotalHours != 12)
            _localMidnight = time;
        else if (time != TimeSpan.Zero && utc.Year < DateTime.MaxValue.Year)
            _hasOtherTimes = true;
        return DateOnly.FromDateTime(utc);
    }

    /// <summary>Warns if the timestamps seen all look like midnight in another zone.</summary>
    public void WarnOfMidnights(string table, string column, Calculation calculation)
    {
        if (_localMidnight is { } time && !_hasOtherTimes)
            calculation.Warn(
                "time_zone_assumed",
                $"The timestamps in column '{column}' of {table} are in UTC and fall just before midnight, "
                    + $"such as at {time:hh\\:mm}, "
                    + "so each date may be a day early. Set format.time_zone to the zone that they were written in, "
                    + "such as Europe/Paris, or to UTC."
            );
    }

    [GeneratedRegex(@"^(?:UTC|GMT)?(?<sign>[-+])(?<hours>0?[0-9]|1[0-3])(?::?(?<minutes>[0-5][0-9]))?$")]
    private static partial Regex OffsetName();

    // The zones are Noda Time's own, since a small image has none and Windows knows them by other names.
    private static DateTimeZone FindZone(string name)
    {
        if (OffsetName().Match(name) is { Success: true, Groups: var parts })
        {
            int minutes = 60 * int.Parse(parts["hours"].Value) + int.Parse("0" + parts["minutes"].Value);
            int sign = parts["sign"].Value == "-" ? -1 : 1;
            return DateTimeZone.ForOffset(Offset.FromSeconds(sign * 60 * minutes));
        }

        var zones = TzdbDateTimeZoneSource.Default;
        string? id = zones.GetIds().FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? zones.WindowsToTzdbIds.GetValueOrDefault(name);
        if (id is not null)
            return DateTimeZoneProviders.Tzdb[id];
        throw new InputException(
            "",
            $"format.time_zone '{name}' is not a known time zone; "
                + "give a name such as Europe/Paris, or an offset such as +01:00"
        );
    }
}
