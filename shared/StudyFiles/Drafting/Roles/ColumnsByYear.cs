using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>
/// A table's columns of claims or of exposure that come once for each year. Read as they stand, the years would pass
/// for perils, and all their claims would be set against one year's exposure.
/// </summary>
internal sealed partial record ColumnsByYear(WideTable Layout, Verdict Verdict)
{
    /// <summary>A leap year, or a rounded one, is a little over 1.</summary>
    private const double LongestYear = 1.01;

    private const double LeastShareOfWholeYears = 0.1;

    private static readonly string[] NamesForPeriod = ["Year", "Period", "Year of experience"];

    /// <summary>
    /// The same table with a row for each policy and year; the table itself if it has no such columns.
    /// </summary>
    /// <param name="holdsClaims">No other table has the claims.</param>
    public static TableProfile Lengthened(TableProfile table, bool holdsClaims)
    {
        Family[] families = FamiliesOf(table);
        var exposure = ExposureAmong(families, table);
        var leader = holdsClaims ? ClaimsAmong(families, table, exposure) : exposure;
        bool mayBeScores = leader is { AreYears: false, IsExposure: false } && !holdsClaims;
        if (leader is null || mayBeScores || table.Side is not null)
            return table;

        Family[] alike = Array.FindAll(families, leader.HasPeriodsOf);
        if (!alike.Contains(exposure))
            exposure = Array.Find(alike, family => Names.MaybeExposure.IsMatch(family.Words));
        string period = NamesForPeriod.First(name => table.Raw.Find(name) is null);
        var layout = new WideTable([.. alike.Select(family => family.Pattern)], period, exposure?.Name ?? "");
        var lengthened = table.Lengthened(new ColumnsByYear(layout, Judge(leader, hasExposure: exposure is not null)));

        // A total over the years would be counted once in each of them.
        bool IsOfAllYears(ColumnProfile column) =>
            !layout.Has(column.Name)
            && (ClaimColumns.IsNamedAsCount(column) || ClaimColumns.IsNamedAsCost(column) || IsOtherExposure(column));
        bool IsOtherExposure(ColumnProfile column) => exposure is not null && column.IsNamed(Names.Exposure);
        foreach (var column in lengthened.FreeNumbers.Where(IsOfAllYears))
            lengthened.LeaveOut(column, Verdict.Unsure("it is not given by year, and may be a total of the years"));
        return lengthened;
    }

    /// <exception cref="InputException">
    /// The claims or the exposure that were chosen are still those of one year among several.
    /// </exception>
    public static void RefuseAnyLeft(PolicyRoles roles)
    {
        ColumnProfile?[] chosen = [.. ColumnsOf(roles.Perils), roles.Time.Exposure?.Column];
        bool IsChosen(Family family) => (family.AreYears || family.IsExposure) && family.Columns.Any(chosen.Contains);
        if (Array.Find(FamiliesOf(roles.Table), IsChosen) is not { } byYear)
            return;
        throw new InputException(
            "",
            $"{roles.Table.Name}: the table is wide, with a column for each year "
                + $"({string.Join(", ", byYear.Columns.Select(column => column.Name))}). Put the claims and the "
                + "exposure of the same years in one file, or give each policy a row for each year"
        );
    }

    private static IEnumerable<ColumnProfile?> ColumnsOf(PerilChoice[] perils) =>
        perils.SelectMany(peril => new[] { peril.Count?.Column, peril.Cost?.Column });

    /// <summary>Earlier years' exposures beside this year's are history, and no rows of their own.</summary>
    private static Family? ExposureAmong(Family[] families, TableProfile table)
    {
        var family = Array.Find(families, own => own.IsExposure) ?? Array.Find(families, own => own.HoldsPartsOfAYear);
        bool IsRival(ColumnProfile column) =>
            column.IsNamed(Names.Exposure) && !families.Any(own => own.Has(column)) && !family.AddsUpTo(column);
        return family is null || table.FreeNumbers.Any(IsRival) ? null : family;
    }

    /// <summary>
    /// Earlier years' claims beside this year's are rating factors. Numbers such as 1, 2 and 3 may stand for perils,
    /// which have no exposures of their own.
    /// </summary>
    private static Family? ClaimsAmong(Family[] families, TableProfile table, Family? exposure)
    {
        Family[] byYear = Array.FindAll(families, family => family.AreYears || exposure?.HasPeriodsOf(family) == true);
        if (byYear.Length == 0)
            return null;
        ColumnProfile[] chosen = [.. ColumnsOf(new PerilFinder(table.Afresh()).Find()).OfType<ColumnProfile>()];
        return Array.Find(byYear, family => chosen.Any(column => family.Has(column) || family.AddsUpTo(column)));
    }

    /// <summary>Many policies are on risk for a whole year, and some for a part of it.</summary>
    private static bool LooksLikeYearsOnRisk(ColumnProfile column) =>
        column is { IsNumber: true, IsWhole: false, Min: >= 0, Max: <= LongestYear }
        && column.ShareWhere(years => years >= 1) > LeastShareOfWholeYears;

    private static Verdict Judge(Family leader, bool hasExposure)
    {
        string periods = $"{leader.Periods[0]} to {leader.Periods[^1]}";
        if (!leader.AreYears || leader.Periods.Contains("01"))
            return Verdict.Grave($"{periods} are taken as years, though they may be months or covers");
        return hasExposure
            ? Verdict.Sure($"a column for each of {periods}; every policy gets a row for each")
            : Verdict.Grave($"a column for each of {periods}, but no exposure by year, so each is taken alike");
    }

    private static Family[] FamiliesOf(TableProfile table)
    {
        var members =
            from column in table.Columns
            let period = LabelOfYear().Match(column.Name) is { Success: true } year
                ? year
                : LastNumber().Match(column.Name)
            where period.Success && !column.Name.Contains('*')
            let pattern = column.Name.Remove(period.Index, period.Length).Insert(period.Index, "*")
            group (Column: column, Period: period.Value) by pattern;
        return
        [
            .. members
                .Where(family => family.Count() > 1 && WideTable.NameOf(family.Key).Length > 0)
                .Select(family => new Family(
                    family.Key,
                    [.. family.Select(member => member.Column)],
                    [.. family.Select(member => member.Period)]
                )),
        ];
    }

    [GeneratedRegex(@"(?<![0-9])(19|20)[0-9]{2}([_/-]?[QHM]?[0-9]{1,2})?(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex LabelOfYear();

    [GeneratedRegex("[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();

    [GeneratedRegex(@"\b(19|20)\d\d|\b(y|yr|year|ay|fy) \d+\b|\b[012]\d\b")]
    private static partial Regex Year();

    /// <summary>Columns whose names differ only in a number.</summary>
    private sealed record Family(string Pattern, ColumnProfile[] Columns, string[] Periods)
    {
        public string Name => WideTable.NameOf(Pattern);

        public string Words => Names.WordsOf(Name);

        public bool AreYears => Columns.All(column => Year().IsMatch(column.Words));

        public bool IsExposure => Names.Exposure.IsMatch(Words) && Columns.Any(column => column.IsNumber);

        public bool HoldsPartsOfAYear => Columns.All(LooksLikeYearsOnRisk);

        public bool HasPeriodsOf(Family other) => Periods.Order().SequenceEqual(other.Periods.Order());

        public bool Has(ColumnProfile column) => Columns.Any(own => own.Name == column.Name);

        public bool AddsUpTo(ColumnProfile total)
        {
            bool AddsUp(int row) =>
                Math.Abs(Columns.Sum(own => own.OrZero(row)) - total.OrZero(row))
                <= SummedGroups.Rounding(Columns.Length);
            return Enumerable.Range(0, total.Rows).All(AddsUp);
        }
    }
}
