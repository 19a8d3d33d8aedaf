namespace Ratewright.Tariff.Service;

/// <summary>
/// A stored tariff's format. The first release passes over fields that it does not know, so a tariff whose price may
/// rest on newer ones takes a format that it refuses.
/// </summary>
internal static class TariffFormat
{
    private const int First = 1;
    private const int Second = 2;

    /// <summary>Gives a new tariff the oldest format that holds its prices.</summary>
    /// <remarks>
    /// The balance of the claims moves no price. It is dropped where it alone would keep the first release from
    /// reading the tariff.
    /// </remarks>
    public static V1.Tariff InOldest(V1.Tariff tariff)
    {
        var pricing = new V1.Tariff(tariff) { FormatVersion = First };
        foreach (var peril in pricing.Loadings)
            peril.ClearClaimsBalance();
        return FormatOne.FirstNewField(pricing) is null ? pricing : new V1.Tariff(tariff) { FormatVersion = Second };
    }

    /// <exception cref="InputException">
    /// This release does not know the format, or it is too old for the tariff.
    /// </exception>
    public static void Check(V1.Tariff tariff)
    {
        int format = tariff.FormatVersion;
        Require.That(format is First or Second, "format_version", $"must be {First} or {Second}, not {format}");
        if (format == First && FormatOne.FirstNewField(tariff) is { } field)
            throw new InputException("format_version", $"must be {Second} for a tariff with {field}");
    }
}
