using Ratewright.Tariff.Engine;

namespace Ratewright.Cli;

/// <summary>A year's prices for some consecutive rows of a file of policies.</summary>
internal sealed class PricedBatch
{
    private const string NoExposure = "the exposure is missing";

    /// <param name="explanations">By policy; null if none were asked for.</param>
    public PricedBatch(PolicyFile file, int firstRow, BookPrices prices, string[]? explanations)
    {
        File = file;
        FirstRow = firstRow;
        Prices = prices;
        Explanations = explanations;
        Refusals = new string?[Count];
        WarningCodes = new string?[Count];
        foreach (var (reason, policies) in prices.Refusals)
        {
            foreach (int policy in policies)
                Refusals[policy] = reason;
        }

        for (int policy = 0; policy < Count; policy++)
        {
            if (double.IsNaN(file.Exposure(firstRow + policy)))
                Refusals[policy] = NoExposure;
        }

        foreach (var ((code, _), policies) in prices.Doubts)
        {
            foreach (int policy in policies)
                WarningCodes[policy] = WarningCodes[policy] is { } earlier ? $"{earlier} {code}" : code;
        }
    }

    public PolicyFile File { get; }

    public int FirstRow { get; }

    public int Count => Prices.Premiums.Length;

    public BookPrices Prices { get; }

    public string[]? Explanations { get; }

    /// <summary>By policy: why it has no price, or null.</summary>
    public string?[] Refusals { get; }

    /// <summary>By policy: the codes of its warnings with spaces between them, or null.</summary>
    public string?[] WarningCodes { get; }

    /// <returns>Null for a refused policy.</returns>
    public double? Premium(int policy) => Given(Prices.Premiums, policy);

    /// <returns>Null also under a rate book whose model does not price the policy.</returns>
    public double? PurePremium(int policy) => Given(Prices.PurePremiums, policy);

    /// <returns>Null also for a tariff without a frequency.</returns>
    public double? ExpectedClaims(int policy) => Given(Prices.ExpectedClaims, policy);

    /// <returns>Nulls if the policy is refused or lacks the cover, or the tariff does not price it apart.</returns>
    public (double? PurePremium, double? Premium) OfCover(string peril, int policy)
    {
        for (int place = 0; place < Prices.Covers.Count; place++)
        {
            var cover = Prices.Covers[place];
            if (Level.Equality.Equals(cover.Peril, peril))
                return (Given(cover.PurePremiums, policy), Given(cover.Premiums, policy));
        }

        return (null, null);
    }

    // A year's figure is above 0, so a batch says with a 0 that there is none.
    private double? Given(double[]? figures, int policy) =>
        Refusals[policy] is null && figures?[policy] > 0 ? figures[policy] : null;
}
