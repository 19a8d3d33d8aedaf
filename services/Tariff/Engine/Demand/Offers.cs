namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Prices that customers were offered, and what they did.</summary>
internal sealed class Offers
{
    /// <summary>
    /// The column of market / previous. Beside it, the slope is the whole effect of one's own price, since
    /// ln(offered / market) = ln(offered / previous) − ln(market / previous).
    /// </summary>
    public const string MarketRatio = "(market / previous)";

    private const string CostRatio = "(cost / premium)";

    private readonly RatingData _table;

    /// <param name="table">A row for each offer, with an exposure of 1.</param>
    /// <exception cref="InputException">A column is missing, or holds what its role cannot.</exception>
    public Offers(RatingData table, DemandSettings settings)
    {
        _table = table;
        Settings = settings.Checked();
        Outcomes = settings.IsOfConversion ? Flags(settings.Converted, "converted") : Flags(settings.Lapsed, "lapsed");
        Offered = Prices(settings.Offered, "offered");
        Reference = Prices(settings.Reference, settings.IsOfConversion ? "market" : "previous");
        LogChanges = [.. Offered.Zip(Reference, (offered, reference) => Math.Log(offered / reference))];
        Costs = settings.Cost.Length > 0 ? Numbers(settings.Cost, "cost", double.IsFinite, "a number") : null;

        Dictionary<string, Column> ratios = [];
        void AddRatio(string name, double[] amounts) =>
            ratios[name] = Column.OfNumbers(name, amounts.Zip(Reference, (amount, reference) => amount / reference));

        if (SeesMarket)
            AddRatio(MarketRatio, Prices(settings.Market, "market"));
        if (Costs is not null)
            AddRatio(CostRatio, Costs);
        Data = table with
        {
            Perils = [new Peril("all", Array.ConvertAll(Outcomes, outcome => (int)outcome), null)],
            Column = name => ratios.GetValueOrDefault(name) ?? table.Column(name),
        };
    }

    public DemandSettings Settings { get; }

    /// <summary>With the outcomes as its counts, and the ratios among its columns.</summary>
    public RatingData Data { get; }

    /// <summary>1 where the policy lapsed, or the quote was bought.</summary>
    public double[] Outcomes { get; }

    public double[] Offered { get; }

    /// <summary>The expiring premium or, for new business, the market's.</summary>
    public double[] Reference { get; }

    /// <summary>ln(offered / reference).</summary>
    public double[] LogChanges { get; }

    public double[]? Costs { get; }

    public int Count => Outcomes.Length;

    public bool HasBothOutcomes => Outcomes.Contains(0) && Outcomes.Contains(1);

    /// <summary>Those of the model.</summary>
    public Factor[] Factors => SeesMarket ? [.. Settings.Factors, LogOf(MarketRatio)] : [.. Settings.Factors];

    /// <summary>A renewal's chance depends on the market's premium too.</summary>
    public bool SeesMarket => !Settings.IsOfConversion && Settings.Market.Length > 0;

    /// <summary>What the slope is tried under beyond the model: the given controls, the premium and the cost.</summary>
    public IEnumerable<Factor> FurtherControls()
    {
        foreach (var control in Settings.Controls)
            yield return control;
        if (!Settings.Factors.Concat(Settings.Controls).Any(own => Level.SameName(own.Column, Settings.Reference)))
            yield return LogOf(Settings.Reference);
        if (Costs?.All(cost => cost > 0) == true)
            yield return LogOf(CostRatio);
    }

    /// <param name="rows">Rising.</param>
    public Offers On(int[] rows) => new(_table.On(rows), Settings);

    /// <summary>
    /// Those from which the slope is estimated: the randomised ones if some are marked, and otherwise all.
    /// </summary>
    public Offers ForSlope()
    {
        if (Settings.Randomised.Length == 0)
            return this;
        double[] marks = Flags(Settings.Randomised, "randomised");
        var marked = On(Selection.Where(Count, row => marks[row] == 1));
        Require.That(
            marked.HasBothOutcomes,
            "randomised",
            $"marks {marked.Count:N0} offers, and a slope needs some that were accepted and some that were not"
        );
        return marked;
    }

    public double[] Prices(string column, string field) => Numbers(column, field, price => price > 0, "above 0");

    private static Factor LogOf(string column) => new(column) { Transform = Transform.Log };

    private double[] Flags(string column, string field) => Numbers(column, field, flag => flag is 0 or 1, "0 or 1");

    private double[] Numbers(string name, string field, Func<double, bool> isValid, string expectation)
    {
        var numbers = InputException.Within(field, () => Covariate.Of(_table.Column(name)));
        double[] byRow = numbers.Codes.Lookup<double>(numbers.ValueOfCode);
        int faulty = Array.FindIndex(byRow, number => !isValid(number));
        if (faulty >= 0)
            throw new InputException(
                field,
                $"'{name}' must be {expectation}, and is {byRow[faulty]} for offer {faulty + 1:N0}"
            );
        return byRow;
    }
}
