namespace Ratewright.Portfolios;

/// <summary>The stored form of a portfolio's claims that have a cost.</summary>
internal static class CostsFormat
{
    public static bool NeedsSecondVersion(CostTable costs) => AddedColumns(costs).Length > 0;

    public static ArrowTable Table(CostTable costs) =>
        new(
            [
                ("peril", costs.Peril),
                ("row", costs.Row),
                ("amount", costs.Amount),
                ("count", costs.Count),
                ("period", costs.Period),
                ("accident", costs.Accident),
                ("source_row", costs.SourceRow),
                ("policy_id", costs.PolicyId),
                .. AddedColumns(costs),
            ],
            new Dictionary<string, string>()
        );

    public static CostTable Read(ArrowTable costs) =>
        new(
            costs.Get<int>("peril"),
            costs.Get<int>("row"),
            costs.Get<double>("amount"),
            costs.Get<int>("count"),
            costs.Get<int>("period"),
            costs.Get<int>("accident"),
            costs.Get<int>("source_row"),
            costs.Get<string>("policy_id")
        )
        {
            LossPeriod = costs.Find<int>("loss_period"),
            WholeClaim = costs.Find<int>("whole_claim"),
            Losses = ReadLosses(costs),
        };

    /// <summary>Those that version 1 lacks.</summary>
    private static (string, object)[] AddedColumns(CostTable costs) =>
        ArrowTable.Present(
            ("loss_period", costs.LossPeriod),
            ("whole_claim", costs.WholeClaim),
            ("deductible", costs.Losses?.Select(loss => loss.Deductible).ToArray()),
            ("limit", costs.Losses?.Select(loss => loss.Limit).ToArray())
        );

    private static GroundUpLoss[]? ReadLosses(ArrowTable costs)
    {
        if (costs.Find<double>("deductible") is not { } deductibles)
            return null;
        double[] limits = costs.Get<double>("limit");
        var payments = costs.Get<double>("amount");
        return [.. payments.Select((paid, entry) => GroundUpLoss.OfPayment(paid, deductibles[entry], limits[entry]))];
    }
}
