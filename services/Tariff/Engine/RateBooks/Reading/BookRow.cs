namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One row of a rate book in its plain form: a cell of a table, a mark, or an amount.</summary>
internal sealed record BookRow(string Peril, string Factor, string Level, double? Relativity)
{
    public string Factor2 { get; init; } = "";

    public string Level2 { get; init; } = "";

    /// <summary>What stands in the place of a number.</summary>
    public string Mark { get; init; } = "";

    public string Reason { get; init; } = "";

    /// <summary>Where it stands, for messages.</summary>
    public string Place { get; init; } = "";

    internal string[] Columns => Factor2.Length > 0 ? [Factor, Factor2] : [Factor];

    internal string[] Levels => Factor2.Length > 0 ? [Level, Level2] : [Level];

    /// <summary>The same cell of a pair, with the other factor first.</summary>
    internal BookRow Transposed() => this with { Factor = Factor2, Level = Level2, Factor2 = Factor, Level2 = Level };

    internal string Describe() => string.Join(" and ", Columns.Zip(Levels, (column, level) => $"{column} {level}"));
}
