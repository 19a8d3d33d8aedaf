using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// A checked portfolio: the basis that prices rest on, its rating columns, and the account of its tables. It is never
/// changed, so threads and steps share one copy.
/// </summary>
public sealed class Portfolio
{
    internal Portfolio(PricingBasis basis, IReadOnlyList<Column> columns, DataQuality quality)
    {
        Basis = basis;
        Columns = columns;
        Quality = quality;
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>Of the tables as they were uploaded, whatever projection has been applied since.</summary>
    public DataQuality Quality { get; }

    /// <summary>Years, each above 0. Empty for a portfolio of claims alone.</summary>
    public double[] Exposure => Basis.Exposure;

    /// <summary>Each row's policy, numbered from 0.</summary>
    public int[] Policy => Basis.Recorded.Policy;

    /// <summary>Each row's period, if the policies have such a column.</summary>
    public int[]? Periods => Basis.Timeline.NamedPeriods;

    /// <summary>Each row's year, also where its period is a quarter or a month; null without periods.</summary>
    public int[]? Years => Periods is null ? null : Basis.Calendar.YearsOf(Periods);

    public IReadOnlyList<Peril> Perils => Basis.Perils;

    internal PricingBasis Basis { get; }

    /// <summary>Its rows are summed cells, and no claims table lists each of the claims that they count.</summary>
    internal bool HidesSingleClaims => Quality.IsSummed && (Quality.Claims is null || Quality.CountMismatches > 0);

    /// <summary>
    /// The rules by which its premiums and covers were read, in the fields of a tariff that keep them. They are empty
    /// if it has neither, or was stored by release 1.1.
    /// </summary>
    internal Tariff.V1.Tariff Rules { get; init; } = new();

    /// <exception cref="InputException">The portfolio has no such column.</exception>
    public Column Column(string name)
    {
        if (Columns.FirstOrDefault(column => Level.SameName(column.Name, name)) is { } found)
            return found;
        string names = Columns.Count == 0 ? "none" : string.Join(", ", Columns.Select(column => column.Name));
        throw new InputException("", $"the portfolio has no column '{name}'; it has {names}");
    }

    /// <summary>Each row's claims as recorded, nil ones included: of one peril, or of all for an empty name.</summary>
    /// <exception cref="InputException">There is no such peril, or no policies table.</exception>
    public int[] Claims(string peril = "")
    {
        RequirePolicies();
        return peril.Length > 0 ? Perils[Basis.PlaceOfPeril(peril, "peril")].Counts : Basis.AllClaims();
    }

    /// <exception cref="InputException">The portfolio holds claims alone.</exception>
    public Portfolio RequirePolicies() =>
        Exposure.Length > 0
            ? this
            : throw new InputException(
                "portfolio_id",
                "the portfolio has claims but no policies, so it has no exposure"
            );

    /// <summary>The same policies, with their claims and premiums projected.</summary>
    internal Portfolio Under(Projection projection) => new(Basis.Under(projection), Columns, Quality) { Rules = Rules };

    /// <summary>With its claims developed, and at the prices of their own periods.</summary>
    internal Portfolio WithoutTrends() => new(Basis.WithoutTrends(), Columns, Quality) { Rules = Rules };

    /// <summary>How a file of renewals is to be read, on-levelling included; null if that is not known.</summary>
    internal Tariff.V1.PolicyTerms? Terms() => Rules.Terms is { } ofTables ? StudyTerms.Under(ofTables, Basis) : null;
}
