using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>The roles of the columns of a development triangle.</summary>
/// <param name="Origin">Null if the origins are the headings.</param>
/// <param name="Form">Why its amounts are taken as cumulative, or as increments.</param>
internal sealed record TriangleRoles(TableProfile Table, Choice? Origin, bool IsCumulative, Verdict Form)
{
    private const int MostPerils = 12;

    /// <summary>The column of ages or of valuations; null if those are the headings.</summary>
    public Choice? Time { get; init; }

    public bool IsWide { get; init; }

    public bool IsByValuation { get; init; }

    /// <summary>One column, or one for each peril, age or origin.</summary>
    public required Choices Amounts { get; init; }

    public Choice? Peril { get; private init; }

    /// <summary>A column that parts triangles which must not be added, with the level that is kept.</summary>
    public (Choice Column, string Level)? Kept { get; private init; }

    public Choice? Premium { get; private init; }

    /// <returns>Null unless the table is a triangle, or several.</returns>
    public static TriangleRoles? Find(TableProfile table) => WideTriangle.Find(table) ?? LongTriangle.Find(table);

    /// <summary>Whether each cell is a total to date.</summary>
    /// <param name="histories">Each origin's amounts, by rising age.</param>
    public static (bool IsCumulative, Verdict Verdict) FormOf(ColumnProfile? amount, IEnumerable<double[]> histories)
    {
        // Totals may slip back as reserves are released, but what is added each year soon falls by far more.
        const double LeastKept = 0.8;
        const double MostFallsOfTotals = 0.1;
        const int FewestSteps = 6;
        double[][] paid =
        [
            .. histories.Select(amounts => amounts[..(Array.FindLastIndex(amounts, own => own != 0) + 1)]),
        ];
        var steps = paid.SelectMany(amounts => amounts.Zip(amounts.Skip(1))).ToArray();
        double falling = (double)steps.Count(step => step.Second < LeastKept * step.First) / Math.Max(1, steps.Length);

        if (amount is not null && amount.IsNamed(Names.Cumulative) != amount.IsNamed(Names.Incremental))
            return (amount.IsNamed(Names.Cumulative), Verdict.Sure($"by the name of {amount.Name}"));

        // An old origin's last total is near its largest, and its last increment far below.
        int longest = paid.Max(amounts => amounts.Length);
        double[][] old = Array.FindAll(paid, amounts => amounts.Length > 1 && 2 * amounts.Length > longest);
        bool fadesAway = 2 * old.Count(amounts => amounts[^1] < amounts.Max() / 2) > old.Length;
        bool isCumulative = !fadesAway && falling < 2 * MostFallsOfTotals;
        bool isClear = steps.Length >= FewestSteps && (fadesAway || falling < MostFallsOfTotals);
        string reason = isCumulative
            ? "the amounts hardly fall with age, so each is a total to date"
            : "the amounts fall with age, so each is what was added then";
        return (isCumulative, isClear ? Verdict.Sure(reason) : Verdict.Grave(reason));
    }

    /// <summary>Gives the remaining columns their roles.</summary>
    /// <param name="part">The column that parts several triangles; null for one.</param>
    public TriangleRoles Completed(ColumnProfile? part)
    {
        var roles = part is null ? this : PartedBy(part);
        bool IsOfOrigin(ColumnProfile column) =>
            Origin is not null
            && Enumerable
                .Range(0, Table.Rows)
                .Where(row => column.OrZero(row) != 0)
                .GroupBy(row => (Origin.Column.Code(row), part?.Code(row)), column.OrZero)
                .All(origin => origin.Distinct().Count() == 1);

        var premium = Table
            .FreeNumbers.Where(column => column.IsNamed(Names.Premium) && column.Min >= 0 && IsOfOrigin(column))
            .MaxBy(column => (column.IsNamed(Names.Earned), column.Sum));
        if (premium is not null)
            roles = roles with
            {
                Premium = Table.Use(
                    premium,
                    Verdict.Sure("for the methods that rest on a loss ratio, if it is on-level premium")
                ),
            };
        Table.LeaveOutTheRest(_ => "a triangle has no use for it");
        return roles;
    }

    private TriangleRoles PartedBy(ColumnProfile part)
    {
        string[] levels = [.. part.Codes.Select(part.TextOfCode)];
        string? Named(Regex name) => Array.Find(levels, level => name.IsMatch(Names.WordsOf(level)));

        if (
            Named(Names.Paid) is { } paid
            && (Named(Names.WholeCost) ?? Named(Names.Reserve) ?? Named(Names.Count)) is not null
        )
        {
            var verdict = Verdict.Unsure($"it parts triangles that must not be added: {string.Join(", ", levels)}");
            return this with { Kept = (Table.Use(part, verdict), Named(Names.WholeCost) ?? paid) };
        }

        if (levels.Length > MostPerils)
        {
            var verdict = Verdict.Grave($"it parts {levels.Length:N0} triangles, and only the first is kept");
            return this with { Kept = (Table.Use(part, verdict), levels[0]) };
        }

        // A total beside its parts would count twice.
        if (Array.Find(levels, level => Names.WordsOf(level) is "total" or "all") is { } total)
            return this with
            {
                Kept = (
                    Table.Use(
                        part,
                        Verdict.Unsure(
                            "it parts a total from its perils; to develop those, leave the total out and name "
                                + "this as peril"
                        )
                    ),
                    total
                ),
            };
        return this with { Peril = Table.Use(part, Verdict.Sure($"{levels.Length} triangles, each developed alone")) };
    }
}
