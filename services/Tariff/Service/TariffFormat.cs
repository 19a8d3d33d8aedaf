namespace Ratewright.Tariff.Service;

/// <summary>
/// A stored tariff's format. The first release passes over fields that it does not know, so a tariff whose price may
/// rest on newer ones takes a format that it refuses.
/// </summary>
internal static class TariffFormat
{
    private const int First = 1;
    private const int Second = 2;

    /// <summary>The oldest format that holds the tariff.</summary>
    public static int NeededBy(V1.Tariff tariff) => FirstNewerField(tariff) is null ? First : Second;

    /// <exception cref="InputException">
    /// This release does not know the format, or it is too old for the tariff.
    /// </exception>
    public static void Check(V1.Tariff tariff)
    {
        int format = tariff.FormatVersion;
        Require.That(format is First or Second, "format_version", $"must be {First} or {Second}, not {format}");
        if (format == First && FirstNewerField(tariff) is { } field)
            throw new InputException("format_version", $"must be {Second} for a tariff with {field}");
    }

    private static string? FirstNewerField(V1.Tariff tariff)
    {
        // The balance of the claims moves no price, so it may be passed over.
        var pricing = tariff.Clone();
        foreach (var peril in pricing.Loadings)
            peril.ClearClaimsBalance();
        return FormatOne.FirstNewField(pricing);
    }
}
