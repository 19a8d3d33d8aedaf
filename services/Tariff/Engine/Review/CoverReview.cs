using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>
/// One cover against its premiums in force. Its new premium is its share of each policy's, before tax.
/// </summary>
/// <param name="Exposure">Its holders' policy-years, on all periods.</param>
/// <param name="Rows">The rows reviewed that hold it.</param>
internal sealed record CoverReview(string Peril, double Exposure, double ProjectedCost, int Rows, double NewPremium)
{
    /// <summary>Null if the cover has no premium of its own, as are the figures below.</summary>
    public double? CurrentPremium { get; private init; }

    public double? Change => NewPremium / CurrentPremium - 1;

    public double? LossRatio { get; private init; }

    public double? LossRatioLower { get; private init; }

    public double? LossRatioUpper { get; private init; }

    public Movement? Movement { get; private init; }

    /// <param name="renewals">With what each policy pays in all.</param>
    /// <returns>Empty for a tariff without covers, or whose perils are not the portfolio's.</returns>
    internal static CoverReview[] Of(
        LoadedTariff tariff,
        ProjectedBook book,
        Renewals renewals,
        Calculation calculation
    )
    {
        bool ratesThePerils = tariff.Rating.Perils.All(rated =>
            book.Data.Perils.Any(peril => Level.SameName(peril.Name, rated.Peril))
        );
        if (tariff.Covers.Count == 0 || !ratesThePerils)
            return [];

        var perils = PerilPrices.Of(tariff, book.Data, calculation.Aside());
        double[][] loaded = [.. perils.Select(peril => Array.ConvertAll(renewals.Rows, peril.Loaded))];
        double[] ofPolicy = [.. renewals.Rows.Select((_, i) => loaded.Sum(peril => peril[i]))];
        CoverReview Review(PerilRating rated, double[] own) =>
            Of(rated.Peril, [.. own.Select((amount, i) => renewals.New[i] * amount / ofPolicy[i])], book, renewals);
        return [.. tariff.Rating.Perils.Zip(loaded, Review)];
    }

    /// <param name="newPremiums">By renewal, this cover's new premium.</param>
    private static CoverReview Of(string name, double[] newPremiums, ProjectedBook book, Renewals renewals)
    {
        var basis = book.Basis;
        int place = basis.PlaceOfPeril(name, "tariff");
        var peril = basis.Perils[place];
        int[] entries = Selection.Where(basis.Costs.Entries, entry => basis.Costs.Peril[entry] == place);
        var cost = Tally.Total(entries.Select(book.CostOf));
        double[]? onLevel = book.CurrentOfCover(place);
        double[]? current = onLevel is null ? null : renewals.Reviewed.Amounts(basis.Exposure, row => onLevel[row]);

        int[] held = Selection.Where(newPremiums.Length, i => peril.IsHeldBy(renewals.Rows[i]) && !(current?[i] <= 0));
        double[] newOfHolders = Selection.Of(newPremiums, held);
        var review = new CoverReview(name, peril.Held(basis.Exposure).Sum(), cost.Sum, held.Length, newOfHolders.Sum());
        if (current is null || held.Length == 0)
            return review;

        double[] currentOfHolders = Selection.Of(current, held);
        double earned = onLevel!.Sum();
        Interval? range =
            book.Data.IsSummed || cost.Sum == 0 ? null : Interval.Of(cost, cost.TypicalClaim).Over(earned);
        return review with
        {
            CurrentPremium = currentOfHolders.Sum(),
            LossRatio = cost.Sum / earned,
            LossRatioLower = range?.Lower,
            LossRatioUpper = range?.Upper,
            Movement = Movement.Of(newOfHolders, currentOfHolders),
        };
    }
}
