namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One row of a table that a selection adds.</summary>
internal sealed record SelectedLevel(string Level, string Level2, double Relativity)
{
    /// <summary>Empty: every peril that the selection names.</summary>
    public string Peril { get; init; } = "";
}

/// <summary>One choice of the actuary's, on one table or cell.</summary>
/// <param name="Peril">Empty: every peril.</param>
internal sealed record RateSelection(string Peril, string Factor, string Level, string Factor2, string Level2)
{
    public double? Move { get; init; }

    public double? Relativity { get; init; }

    public double? Min { get; init; }

    public double? Max { get; init; }

    public double? MaxStep { get; init; }

    public IReadOnlyList<SelectedLevel> Table { get; init; } = [];

    public string Assume { get; init; } = "";

    public bool Refer { get; init; }

    public bool Decline { get; init; }

    public string Reason { get; init; } = "";

    public bool Limits => (Min ?? Max ?? MaxStep) is not null;

    /// <summary>The cell or the table that it names, as a row of a book.</summary>
    public BookRow Cell =>
        new(Peril, Factor, Level, Relativity)
        {
            Factor2 = Factor2,
            Level2 = Level2,
            Reason = Reason,
            Place = "its cell",
        };

    public string TableName => string.Join(" × ", Cell.Columns);

    /// <exception cref="InputException">It asks for nothing, for several things, or for one out of range.</exception>
    public RateSelection Checked()
    {
        bool[] asked = [Move is not null, Relativity is not null, Limits, Table.Count > 0, Refer, Decline];
        Require.That(Factor.Length > 0, "factor", "is needed");
        Require.That(
            asked.Count(isAsked => isAsked) == 1,
            "",
            "takes exactly one of: move; relativity; min, max and max_step; table; deductible_credits; refer; decline"
        );

        bool isOfCell = Relativity is not null || Refer || Decline;
        Require.That(
            isOfCell == Level.Length > 0,
            "level",
            isOfCell ? "is needed" : "goes only with relativity, refer or decline"
        );
        bool needsLevel2 = isOfCell && Factor2.Length > 0;
        Require.That(
            needsLevel2 == Level2.Length > 0,
            "level2",
            needsLevel2 ? "is needed" : "goes only with level and factor2"
        );
        bool mayAssume = Factor2.Length == 0 && (Table.Count > 0 || Refer || Decline);
        Require.That(Assume.Length == 0 || mayAssume, "assume", "goes only with a new table or a mark on one factor");

        RateBookSettings.CheckMove(Move);
        Require.Positive(Min ?? 1, "min");
        Require.Positive(Max ?? 1, "max");
        Require.That(!(Min > Max), "min", $"is above max, {Max}");
        Require.NotNegative(MaxStep ?? 0, "max_step");
        return this;
    }
}

/// <summary>From the tables in force to the new ones.</summary>
/// <param name="Move">The share of the way from current to indicated. Default: all of it.</param>
/// <param name="Change">On the current premium. Default: the base rates meet the technical premium.</param>
internal sealed record RateBookSettings(
    double? Move,
    IReadOnlyList<RateSelection> Selections,
    double? RoundRelativities,
    double? RoundBase,
    double? Change
)
{
    public static void CheckMove(double? move) =>
        Require.That(
            move is null or (>= 0 and <= 1),
            "move",
            $"is a share of the way, from 0 to 1, so {move} cannot be meant"
        );

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Check()
    {
        CheckMove(Move);
        InputException.Each("selections", Selections, selection => selection.Checked());
        Require.Share(RoundRelativities ?? 1, "round.relativities");
        Require.Positive(RoundBase ?? 1, "round.base");
        PlausibleRates.CheckChange(Change ?? 0, "change");
    }
}
