using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>A table of prices that were offered, each with whether the customer took it.</summary>
internal sealed partial record OfferRoles(bool IsOfConversion, Choice Outcome, Choice Offered)
{
    // A premium has more values than this, unless the table is tiny.
    private const int MostValuesOfLevels = 12;

    public Choice? Previous { get; private init; }

    public Choice? Market { get; private init; }

    public Choice? Cost { get; private init; }

    public Choice? Randomised { get; private init; }

    public IReadOnlyList<FactorChoice> Factors { get; private init; } = [];

    /// <returns>
    /// Null unless the table has an outcome, a price and what that is set against, and no claims to price.
    /// </returns>
    /// <exception cref="InputException">The outcome says who renewed, and not who lapsed.</exception>
    public static OfferRoles? Find(TableProfile table)
    {
        ColumnProfile[] flags = Array.FindAll(table.Free, IsFlag);
        ColumnProfile? FlagNamed(Regex name) => Array.Find(flags, flag => flag.IsNamed(name));

        List<ColumnProfile> prices = [.. table.FreeNumbers.Where(column => IsPrice(column, table.Rows))];
        ColumnProfile? Take(Regex name)
        {
            var found = prices.Find(price => price.IsNamed(name));
            prices.RemoveAll(price => price == found);
            return found;
        }

        var market = Take(MarketName());
        var previous = Take(PreviousName());
        var cost = Take(CostName());
        var named = Take(OfferedName());
        var offered = named ?? prices.FirstOrDefault();
        var lapsed = previous is null ? null : FlagNamed(LapseName());
        var renewed = previous is null ? null : FlagNamed(RenewalName());
        var converted = market is null ? null : FlagNamed(ConversionName());
        if (
            offered is null
            || (lapsed ?? renewed ?? converted) is null
            || IsOfPolicies(table, namesOffer: named is not null)
        )
            return null;
        Require.That(
            lapsed is not null || renewed is null,
            "",
            $"{table.Name}: '{renewed?.Name}' says who renewed; a demand model needs a column "
                + "that is 1 where the policy lapsed"
        );

        Choice? ByName(ColumnProfile? column) => column is null ? null : table.Use(column, Verdict.Sure("by its name"));
        var outcome = lapsed ?? converted!;
        var randomised = FlagNamed(RandomisedName());
        var roles = new OfferRoles(
            IsOfConversion: lapsed is null,
            table.Use(outcome, Verdict.Sure($"{100 * outcome.Mean:F1}% of the offers")),
            ByName(named) ?? table.Use(offered, Verdict.Unsure("the premium that has no other role"))
        )
        {
            Previous = lapsed is null ? null : ByName(previous),
            Market = ByName(market),
            Cost = ByName(cost),
            Randomised = randomised is null
                ? null
                : table.Use(randomised, Verdict.Unsure("keep it only if these prices were set at random")),
        };
        return roles with { Factors = FindFactors(table, outcome) };
    }

    private static bool IsFlag(ColumnProfile column) =>
        column.Filled == column.Rows
        && !column.IsDate
        && column is { Min: 0, Max: 1 }
        && column.Values.All(double.IsInteger);

    private static bool IsPrice(ColumnProfile column, int rows) =>
        (column.IsNamed(Names.Premium) || column.IsNamed(PriceName()))
        && column.Min > 0
        && !column.IsNamed(NoAmountName())
        && column.Distinct > Math.Min(MostValuesOfLevels, rows / 10);

    /// <summary>A table of policies may note its lapses too, and one of offers last year's claims.</summary>
    private static bool IsOfPolicies(TableProfile table, bool namesOffer)
    {
        bool hasClaims = table.FreeNumbers.Any(column => column.Min == 0 && column.IsNamed(Names.Claim));
        return hasClaims && (!namesOffer || ExposureFinder.FindByLooks(table) is not null);
    }

    /// <summary>A column that follows from the outcome is found as one that follows from claims would be.</summary>
    private static List<FactorChoice> FindFactors(TableProfile table, ColumnProfile outcome)
    {
        foreach (var date in table.Free.Where(column => column.IsDate))
            table.LeaveOut(date, Verdict.Sure("a date; give an age or a month as a column of its own"));
        double[] ones = [.. Enumerable.Repeat(1.0, table.Rows)];
        var leaks = new Leaks(new RowExperience(ones, outcome.ByRow(), new double[table.Rows]), premium: null);
        return new FactorFinder(table, leaks, period: null, firstDayOfCover: null).Find();
    }

    [GeneratedRegex(@"\blapse|cancel|resili|storno|churn|anulad|non renew|not renew|attrit|kuendig|kundig")]
    private static partial Regex LapseName();

    [GeneratedRegex("renewed|retained|^renew(al)?$|^retention$|renouvel|verlaenger|verlanger")]
    private static partial Regex RenewalName();

    [GeneratedRegex(@"conver|\bsale\b|\bsold\b|bought|purchased|\bbound\b|accept|souscri|abschluss")]
    private static partial Regex ConversionName();

    [GeneratedRegex(@"random|price test|\bab test|experiment|aleato")]
    private static partial Regex RandomisedName();

    [GeneratedRegex(
        @"\bprice\b|\bprix\b|\bpreis|precio|"
            + "^(offered|offer|quote|quoted|previous|expiring|market|cost)$|(expected|technical) cost"
    )]
    private static partial Regex PriceName();

    [GeneratedRegex(@"ratio|change|index|rank|freq|\bveh|\bcar\b")]
    private static partial Regex NoAmountName();

    [GeneratedRegex("market|competit|marche|markt|mercado|concurr")]
    private static partial Regex MarketName();

    [GeneratedRegex(@"\b(last|prev|previous|prior|old|expiring|current|ly)\b|preced|ancien|vorjahr|anterior")]
    private static partial Regex PreviousName();

    [GeneratedRegex(@"\bpure\b|techn|\brisk\b|burn|\bcost\b|expected")]
    private static partial Regex CostName();

    [GeneratedRegex(@"offer|final|renew|quot|\bnew\b|propos|invit|angebot")]
    private static partial Regex OfferedName();
}
