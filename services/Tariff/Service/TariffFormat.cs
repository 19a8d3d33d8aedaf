namespace Ratewright.Tariff.Service;

/// <summary>
/// A stored tariff's format. A release passes over fields that it does not know, so a tariff whose price may rest on
/// newer ones takes a format that the earlier releases refuse.
/// </summary>
internal static class TariffFormat
{
    private const int First = 1;
    private const int Second = 2;
    private const int Third = 3;

    /// <summary>Gives a new tariff the oldest format that holds its prices.</summary>
    /// <remarks>
    /// The balance of the claims moves no price. It is dropped where it alone would keep the first release from
    /// reading the tariff.
    /// </remarks>
    public static V1.Tariff InOldest(V1.Tariff tariff)
    {
        if (FieldOfThird(tariff) is not null)
            return new V1.Tariff(tariff) { FormatVersion = Third };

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
        Require.Between(format, First, TariffMessages.NewestFormat, "format_version");
        if (format < Third && FieldOfThird(tariff) is { } newest)
            throw new InputException("format_version", $"must be {Third} for a tariff with {newest}");
        if (format == First && FormatOne.FirstNewField(tariff) is { } field)
            throw new InputException("format_version", $"must be {Second} for a tariff with {field}");
    }

    /// <summary>The first field in use that release 1.1 lacks; null if there is none.</summary>
    private static string? FieldOfThird(V1.Tariff tariff) =>
        tariff switch
        {
            { Covers.Count: > 0 } => "covers",
            { RateBook: not null } => "rate_book",
            { Commercial.VariableExpense: not 0 } => "commercial.variable_expense",
            { Commercial.Profit: not 0 } => "commercial.profit",
            { Limits.ScalesNewBusiness: true } => "limits.scales_new_business",
            { Limits.NewBusinessCeiling: true } => "limits.new_business_ceiling",
            { Limits.AgainstCharged: true } => "limits.against_charged",
            _ when tariff.Loadings.Any(peril => peril.Steps.Any(IsOfThird)) => "a step for late claims or recoveries",
            _ => RatedFactors(tariff).Select(FieldOfThird).FirstOrDefault(field => field is not null),
        };

    private static IEnumerable<V1.Factor> RatedFactors(V1.Tariff tariff) =>
        tariff.Rating?.Factors.Select(rated => rated.Factor).OfType<V1.Factor>() ?? [];

    private static string? FieldOfThird(V1.Factor factor) =>
        factor switch
        {
            { MissingCodes.Count: > 0 } => "missing_codes",
            { Location.Areas.Count: > 0 } => "location.areas",
            { Parent.Length: > 0 } => "a factor with a parent",
            { Fallback: Factor.MeanLevel } => "the mean as a fallback",
            _ => null,
        };

    private static bool IsOfThird(V1.Loading step) => step.Kind is V1.StepKind.LateClaims or V1.StepKind.Recoveries;
}
