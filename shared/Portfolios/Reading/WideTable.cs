using System.Text.RegularExpressions;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// A table of policies that has some of its columns once for each period, such as Claims2022 and Claims2023. It is read
/// as a table with a row for each policy and period.
/// </summary>
/// <param name="Patterns">The names of those columns, with a * in place of the period.</param>
/// <param name="Period">The name of the column that is added for the period.</param>
/// <param name="Exposure">The column whose blank or 0 says that a policy was not on risk; empty without one.</param>
internal sealed partial record WideTable(string[] Patterns, string Period, string Exposure)
{
    /// <summary>Stands in for an id, so that the periods of one line of the file are one policy's.</summary>
    public const string LineColumn = "(line)";

    private const string Field = "policies.wide";

    /// <returns>Null if the table is not wide.</returns>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static WideTable? Of(PolicyTable spec)
    {
        if (spec.Wide.Count == 0)
            return null;
        foreach (string pattern in spec.Wide)
            Require.That(
                pattern.Count('*') == 1 && NameOf(pattern).Length > 0,
                Field,
                $"must be column names with one * in place of the period, such as Claims*, not '{pattern}'"
            );
        Require.Distinct(spec.Wide.Select(NameOf), Field);
        Require.That(spec.Period.Length > 0, "policies.period", "is needed, as the name for the periods of wide");
        return new WideTable([.. spec.Wide], spec.Period, spec.Exposure);
    }

    /// <summary>The name of the one column that a pattern's columns become: Claims for Claims_*.</summary>
    public static string NameOf(string pattern) =>
        string.Join('_', pattern.Split('*').Select(part => part.Trim(' ', '_', '-', '.')).Where(part => part != ""));

    /// <summary>Whether a column is one of those that have a cell for each period.</summary>
    public bool Has(string column) => PatternOf(column) is not null;

    /// <exception cref="InputException">The file lacks a pattern's column for some period.</exception>
    public RawTable Read(TableFile file, TableRequest request, Calculation calculation)
    {
        var periods = PeriodsOf(HeaderOf(file, request, calculation), request.Name);
        IEnumerable<WantedColumn> InFile(WantedColumn column) =>
            PatternOf(column.Name) is { } pattern
                ? periods.Select(period => column with { Name = pattern.Replace("*", period) })
                : [column];

        // Every pattern is read, since together they tell in which periods a policy was on risk.
        var wanted = request
            .Columns.Where(column => !IsAdded(column.Name))
            .Concat(Patterns.Select(pattern => new WantedColumn(NameOf(pattern))))
            .SelectMany(InFile);
        var wide = file.Read(request with { Columns = [.. wanted] }, calculation);
        if ((long)wide.Rows * periods.Length > calculation.Limits.Rows)
            throw Limits.Exceeded(Field, "makes more rows", calculation.Limits.Rows, nameof(Limits.Rows));
        return Lengthen(wide, periods, request);
    }

    private static bool IsNothing(string cell) =>
        NumberText.Parse(cell) is { IsMissing: true } or { ByPoint: 0 } or { ByComma: 0 };

    /// <summary>Years of two digits are written in full, unless they may be numbered from 1.</summary>
    private static string[] Labels(string[] periods)
    {
        bool areShortYears = periods.All(period => period.Length == 2 && period != "01");
        return areShortYears ? Array.ConvertAll(periods, period => $"{Day.FullYear(period)}") : periods;
    }

    // 2023, 23, 1, 2023_24, 2023Q1, 2023-01.
    [GeneratedRegex(@"^[0-9]+([ _/-]?[QHMT]?[0-9]+)?$", RegexOptions.IgnoreCase)]
    private static partial Regex PeriodLabel();

    private static IEnumerable<string> PeriodsIn(IEnumerable<string> header, string pattern)
    {
        string[] parts = Array.ConvertAll(pattern.Trim().Split('*'), Regex.Escape);
        var names = new Regex($"^{parts[0]}(.+){parts[1]}$", RegexOptions.IgnoreCase);
        return header
            .Select(name => names.Match(name.Trim()).Groups[1].Value)
            .Where(text => PeriodLabel().IsMatch(text));
    }

    private string? PatternOf(string column) =>
        Array.Find(Patterns, pattern => Header.SameName(NameOf(pattern), column));

    private bool IsAdded(string column) => column == LineColumn || Header.SameName(column, Period);

    private IReadOnlyList<string> HeaderOf(TableFile file, TableRequest request, Calculation calculation)
    {
        var firstRow = request with
        {
            Format = new FileFormat(request.Format) { TotalsRow = false },
            Columns = [.. request.Columns.Select(column => column with { Optional = true })],
            AllColumns = true,
            SampleRows = 1,
        };
        var header = (file with { OnRows = null }).Read(firstRow, calculation.Aside()).HeaderNames;
        Require.That(
            !header.Any(name => Header.SameName(name, Period)),
            "policies.period",
            $"is the name for the periods of wide, and {request.Name} already has a column '{Period}'; choose another"
        );
        return header;
    }

    /// <returns>As the columns' names write them.</returns>
    private string[] PeriodsOf(IReadOnlyList<string> header, string table)
    {
        string[][] byPattern = Array.ConvertAll(Patterns, pattern => PeriodsIn(header, pattern).ToArray());
        string[] periods = [.. byPattern.SelectMany(own => own).Distinct(Level.Equality)];
        foreach (var (pattern, own) in Patterns.Zip(byPattern))
        {
            Require.That(own.Length > 0, Field, $"{table} has no column like '{pattern}', with a period for the *");
            string? lacking = periods.Except(own, Level.Equality).FirstOrDefault();
            Require.That(
                lacking is null,
                Field,
                $"{table} has no column '{pattern.Replace("*", lacking)}', although other columns have that period"
            );
        }

        return periods;
    }

    private RawTable Lengthen(RawTable wide, string[] periods, TableRequest request)
    {
        var byPeriod = Patterns.ToDictionary(NameOf, pattern =>
            Array.ConvertAll(periods, period => wide[pattern.Replace("*", period)])
        );
        var onRisk = OnRisk(wide, byPeriod, periods.Length);
        int[] rows = Array.ConvertAll(onRisk, own => own.Row);
        TextColumn Column(string name, Func<int, int, string> cellOf)
        {
            var column = new TextColumn(name);
            foreach (var (row, period) in onRisk)
                column.Add(cellOf(row, period));
            return column;
        }

        TextColumn Stacked(string name, TextColumn[] own) =>
            Column(name, (row, period) => own[period].Cell(own[period].Codes[row]).ToString());

        // A column named as a pattern's is, such as the total of its periods, gives way to it.
        var stacked = byPeriod.Values.SelectMany(own => own).ToHashSet();
        var repeated = wide.Columns.Where(column => !stacked.Contains(column) && !Has(column.Name));
        string[] labels = Labels(periods);
        List<TextColumn> columns =
        [
            .. repeated.Select(column => column.On(rows)),
            Column(Period, (_, period) => labels[period]),
            .. byPeriod.Select(own => Stacked(own.Key, own.Value)),
        ];
        if (request.Columns.Any(column => column.Name == LineColumn))
            columns.Add(Column(LineColumn, (row, _) => $"{row + 1}"));

        var otherNames = wide.HeaderNames.Except(stacked.Select(column => column.Name));
        return new RawTable(request, wide.Delimiter, [.. columns], LineNumbers.Of(rows.Select(row => wide.Lines[row])))
        {
            Files = [.. wide.Files.Select(file => file with { FirstRow = rows.Count(row => row < file.FirstRow) })],
            HeaderNames = [.. otherNames.Append(Period).Union(byPeriod.Keys)],
            SerialDayZero = wide.SerialDayZero,
        };
    }

    /// <summary>
    /// A period without exposure is no row. If it has claims all the same, it is kept, so that they are accounted for.
    /// </summary>
    private (int Row, int Period)[] OnRisk(RawTable wide, Dictionary<string, TextColumn[]> byPeriod, int periods)
    {
        var exposure = PatternOf(Exposure) is { } pattern ? byPeriod[NameOf(pattern)] : null;
        var summed = wide.SummedColumns;
        TextColumn[][] amounts = [.. byPeriod.Values.Where(own => summed.Contains(own[0]))];
        bool IsOnRisk(int row, int period) =>
            exposure is null
                ? byPeriod.Values.Any(own => !NumberText.Parse(own[period].Text(row)).IsMissing)
                : amounts.Append(exposure).Any(own => !IsNothing(own[period].Text(row)));

        return
        [
            .. from row in Enumerable.Range(0, wide.Rows)
            from period in Enumerable.Range(0, periods)
            where IsOnRisk(row, period)
            select (row, period),
        ];
    }
}
