namespace Ratewright.Tariff.Engine.Demand;

/// <summary>The roles of the offers' columns, and the model to fit. An empty name is no column.</summary>
internal sealed record DemandSettings(string Lapsed, string Converted, string Offered, string Previous)
{
    private const int MostFolds = 20;

    public string Market { get; init; } = "";

    public string Cost { get; init; } = "";

    public string Randomised { get; init; } = "";

    public IReadOnlyList<Factor> Factors { get; init; } = [];

    public IReadOnlyList<string> PriceBy { get; init; } = [];

    public IReadOnlyList<Factor> Controls { get; init; } = [];

    public Automatic? Automatic { get; init; }

    public double? Elasticity { get; init; }

    public IReadOnlyList<double> ElasticityRange { get; init; } = [];

    public int Folds { get; init; } = 5;

    public bool IsOfConversion => Converted.Length > 0;

    /// <summary>The column that the price is set against.</summary>
    public string Reference => IsOfConversion ? Market : Previous;

    /// <exception cref="InputException">Some settings do not go together.</exception>
    public DemandSettings Checked()
    {
        bool isOfLapses = Lapsed.Length > 0;
        Require.That(isOfLapses != IsOfConversion, "lapsed", "give either this or converted");
        Require.That(Offered.Length > 0, "offered", "is needed");
        Require.That(Reference.Length > 0, IsOfConversion ? "market" : "previous", "is needed");
        Require.That(
            !IsOfConversion || Previous.Length == 0,
            "previous",
            "goes with lapsed; the price of new business is set against market"
        );
        Require.That(Folds is 0 or (>= 2 and <= MostFolds), "folds", $"must be 0, or from 2 to {MostFolds}");
        Require.Distinct(Factors.Concat(Controls).Select(factor => factor.Column.Trim()), "factors");
        Require.Distinct(PriceBy, "price_by");
        foreach (string column in Factors.Concat(Controls).Select(factor => factor.Column))
        {
            bool isOutcome = Level.SameName(column, Lapsed) || Level.SameName(column, Converted);
            Require.That(!isOutcome, "factors", $"'{column}' is the outcome");
            Require.That(
                !Level.SameName(column, Offered),
                "factors",
                $"'{column}' is the price, whose effect is the slope; for the level of the premium, use '{Reference}'"
            );
        }

        Require.That(
            !Factors.Any(factor => factor.NamesMean),
            "factors",
            "the fallback of a demand factor must be one of its levels, and not the mean"
        );
        CheckElasticity();
        return this;
    }

    private void CheckElasticity()
    {
        if (Elasticity is not { } elasticity)
        {
            Require.That(ElasticityRange.Count == 0, "elasticity_range", "goes with elasticity");
            return;
        }

        Require.That(
            elasticity < 0,
            "elasticity",
            "is the per cent change in acceptances when prices rise by 1%, so it must be negative, such as -0.3, "
                + $"not {elasticity}"
        );
        Require.That(
            Randomised.Length == 0 && PriceBy.Count == 0,
            "elasticity",
            "replaces the estimate, so it cannot be combined with randomised or price_by"
        );
        bool rangeHoldsIt =
            ElasticityRange.Count == 2 && ElasticityRange.Min() <= elasticity && elasticity <= ElasticityRange.Max();
        Require.That(
            ElasticityRange.Count == 0 || rangeHoldsIt,
            "elasticity_range",
            "must be two numbers, with the elasticity between them"
        );
    }
}
