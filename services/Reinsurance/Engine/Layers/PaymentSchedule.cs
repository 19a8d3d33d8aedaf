namespace Ratewright.Reinsurance.Engine;

/// <summary>When claims are paid, and what money is worth meanwhile.</summary>
internal sealed class PaymentSchedule
{
    private const int MostYears = 100;

    private readonly double[] _shares;
    private readonly double? _interest;

    /// <param name="shares">Of each claim, paid at the end of years 1, 2 and so on.</param>
    public PaymentSchedule(IReadOnlyList<double> shares, double? interest)
    {
        Require.That(shares.Count <= MostYears, "payment_pattern", $"list at most {MostYears} years");
        Require.That(
            interest is null or (> -0.5 and <= 1),
            "interest",
            $"must be an annual rate, such as 0.03, not {interest}"
        );
        _shares = Require.Distribution(shares, "payment_pattern");
        _interest = interest;
    }

    public int Years => _shares.Length;

    /// <summary>What multiplies a layer's terms once its claims are settled: 1 / Σ (share / index).</summary>
    public double Factor(IndexClause? clause) => clause is null ? 1 : 1 / PaidAtStartingPrices(clause, Years);

    /// <summary>The layer with the terms that its settled claims meet.</summary>
    public Layer Indexed(Layer layer) => layer.Scaled(Factor(layer.IndexClause));

    /// <summary>
    /// Spreads a layer's cost over the years. It pays nothing until the payments on a claim pass its attachment.
    /// </summary>
    /// <remarks>
    /// When a share c of every claim is paid, the terms stand at c / r times their first value, r being that share at
    /// starting prices. So the layer has paid c times what it would pay on whole claims under terms of 1 / r times
    /// their first value.
    /// </remarks>
    /// <param name="layer">Before its index clause.</param>
    /// <param name="cost">The yearly cost of a layer, on whole claims.</param>
    public Settlement Settle(Layer layer, Func<Layer, double> cost)
    {
        double total = cost(Indexed(layer));
        int lastPaying = Array.FindLastIndex(_shares, share => share > 0) + 1;
        double PaidBy(int year)
        {
            double sharePaid = _shares.Take(year).Sum();
            var termsSoFar = layer.Scaled(1 / PaidAtStartingPrices(layer.IndexClause, year));
            return sharePaid * cost(termsSoFar);
        }

        var payments = new double[Years];
        double paidBefore = 0;
        for (int year = 1; year <= lastPaying; year++)
        {
            if (_shares[year - 1] == 0)
                continue;
            double paid = year == lastPaying ? total : PaidBy(year);
            payments[year - 1] = paid - paidBefore;
            paidBefore = paid;
        }

        return new Settlement(payments, Discounted(payments), ProRataPresentValue: total * Discounted(_shares));
    }

    private double PaidAtStartingPrices(IndexClause? clause, int years) =>
        _shares.Take(years).Select((share, earlier) => share / (clause?.IndexOf(earlier + 1) ?? 1)).Sum();

    private double? Discounted(double[] payments) =>
        _interest is { } rate ? payments.Select((paid, earlier) => paid / Math.Pow(1 + rate, earlier + 1)).Sum() : null;
}
