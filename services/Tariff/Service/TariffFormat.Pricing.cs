namespace Ratewright.Tariff.Service;

/// <summary>
/// A stored tariff's format. A release passes over fields that it does not know, so a tariff whose price rests on newer
/// ones takes a format that older releases refuse.
/// </summary>
internal static class TariffFormat
{
    private const int Plain = 1;
    private const int Commercial = 2;

    /// <summary>The oldest format that holds the tariff.</summary>
    public static int NeededBy(V1.Tariff tariff)
    {
        var steps = tariff.Loadings.SelectMany(peril => peril.Steps);
        bool isTrended = steps.Any(step => step.Kind == V1.StepKind.FrequencyTrend);
        return isTrended || tariff.Commercial is not null || tariff.Limits is not null ? Commercial : Plain;
    }

    /// <exception cref="InputException">This release does not know the format, or it is too old for the tariff.</exception>
    public static void Check(V1.Tariff tariff)
    {
        Require.That(
            tariff.FormatVersion is Plain or Commercial,
            "format_version",
            $"must be {Plain} or {Commercial}, not {tariff.FormatVersion}"
        );
        Require.That(
            tariff.FormatVersion >= NeededBy(tariff),
            "format_version",
            $"must be {Commercial} for a tariff with commercial loadings, limits or a frequency trend"
        );
    }
}
