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

    /// <summary>The table that it adds, as rows of a book.</summary>
    /// <exception cref="InputException">A row does not name its cell.</exception>
    public BookRow[] TableRows()
    {
        BookRow RowOf(SelectedLevel row, int index) =>
            Cell with
            {
                Peril = row.Peril,
                Level = row.Level,
                Level2 = row.Level2,
                Relativity = row.Relativity,
                Place = $"table[{index}]",
            };

        bool isPair = Factor2.Length > 0;
        bool NamesCell(SelectedLevel row)
        {
            bool hasLevel2 = row.Level2.Length > 0;
            return row.Level.Length > 0 && hasLevel2 == isPair;
        }

        Require.That(Table.All(NamesCell), "table", "each row needs a level, and a level2 only if factor2 is given");
        return [.. Table.Select(RowOf)];
    }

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
        bool hasLevel = Level.Length > 0;
        Require.That(
            hasLevel == isOfCell,
            "level",
            isOfCell ? "is needed" : "goes only with relativity, refer or decline"
        );
        bool needsLevel2 = isOfCell && Factor2.Length > 0;
        bool hasLevel2 = Level2.Length > 0;
        Require.That(
            hasLevel2 == needsLevel2,
            "level2",
            needsLevel2 ? "is needed" : "goes only with level and factor2"
        );
        bool mayAssume = Factor2.Length == 0 && (Table.Count > 0 || Refer || Decline);
        Require.That(Assume.Length == 0 || mayAssume, "assume", "goes only with table, refer or decline on one factor");

        RateBookSettings.CheckMove(Move);
        Require.Positive(Min ?? 1, "min");
        Require.Positive(Max ?? 1, "max");
        Require.That(!(Min > Max), "min", $"is above max, {Max}");
        Require.NotNegative(MaxStep ?? 0, "max_step");
        return this;
    }
}
