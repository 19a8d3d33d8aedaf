using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>
/// One peril's steps in the rater, each with its table: base rates, relativities, and its own loadings.
/// </summary>
/// <remarks>
/// While the peril is not priced, since it is not held or the policy is refused, its steps are empty.
/// </remarks>
internal sealed class RaterPeril(RatedPeril peril, string title, RaterSheets sheets, IReadOnlyList<RaterFactor> factors)
{
    private string _isPriced = "";

    public RatedPeril Rated => peril;

    /// <summary>The cell with the running amount so far.</summary>
    public string Amount { get; private set; } = "1";

    /// <summary>The cell with the pure premium for a year, before any coefficient.</summary>
    public string Pure { get; private set; } = "";

    private RaterSheet Steps => sheets.Steps;

    private RaterSheet Tables => sheets.Tables;

    /// <summary>Adds the steps up to the pure premium.</summary>
    public void AddCost(string isPriced, bool isRateBook)
    {
        Steps.AddHeading(title, "Level", "Figure", "Amount", "Row of table");
        _isPriced = Steps.Cell('B', Steps.Add("Priced", new Live(isPriced)));
        foreach (var rate in peril.Tables.Bases)
            AddBase(rate, isRateBook ? "Base rate" : $"Base {rate.Label}");
        foreach (var step in peril.Tables.Relativities)
            AddRelativity(ShownTable.Of(step));
        AddLoadings(0, peril.Steps.ToPure.Length);
        Pure = Amount;
    }

    /// <summary>Adds the loadings that come before the whole policy's steps.</summary>
    public void AddEarlyLoadings() => AddLoadings(peril.Steps.ToPure.Length, peril.Steps.EarlyCount);

    /// <summary>Adds the peril's share of the whole policy's steps, its tax, and the years of cover.</summary>
    public void AddLateSteps(string policyMultiplier, string years)
    {
        Steps.AddHeading($"{title}: its premium", "", "Figure", "Amount", "");
        Multiply("Policy-level adjustments", null, policyMultiplier);
        AddLoadings(peril.Steps.EarlyCount, peril.Steps.Count);
        Multiply("Years of cover", null, years);
    }

    private Live IfPriced(string formula) => new($"IF({_isPriced},{formula},\"\")");

    /// <param name="after">The amount, from the step's own figure.</param>
    private void AddStep(string label, string? level, string figure, Func<string, string> after)
    {
        int row = Steps.Next;
        var amount = new Styled(IfPriced(after($"C{row}")), Look.Ratio);
        Steps.Set(
            'A',
            row,
            label,
            level is null ? null : IfPriced(level),
            new Styled(IfPriced(figure), Look.Ratio),
            amount
        );
        Amount = Steps.Cell('D', row);
    }

    private void Multiply(string label, string? level, string multiplier) =>
        AddStep(label, level, multiplier, figure => $"{Amount}*{figure}");

    private void AddBase(BaseStep rate, string label)
    {
        var component = rate.Component;
        Tables.AddHeading($"{title}: {label.ToLowerInvariant()}", "", "");
        if (rate.Terms.Length == 0 && component.Link == Link.Log)
        {
            Multiply(label, null, Figure(label, ShownTable.Exp(component.Intercept)));
            return;
        }

        // These effects are no relativities: they are added up, and only then turned into a rate.
        string sum = Figure("Intercept", component.Intercept);
        string? floor = component.Link == Link.Log ? null : Figure("Floor", component.Floor);
        int firstRow = Steps.Next;
        foreach (var table in rate.Terms.Select(term => ShownTable.Inside(rate, term)))
        {
            var (row, level, effect) = Locate(table);
            Steps.Add(
                $"Effect of {table.Title}",
                IfPriced(level),
                new Styled(IfPriced(effect), Look.Ratio),
                null,
                IfPriced(row)
            );
        }

        if (rate.Terms.Length > 0)
            sum += $"+SUM({Steps.Range('C', firstRow, rate.Terms.Length)})";
        Multiply(label, null, floor is null ? $"EXP({sum})" : $"MAX(EXP({sum})-1,{floor})");
    }

    private void AddRelativity(ShownTable table)
    {
        var (row, level, figure) = Locate(table);
        Multiply(table.Title, level, table.HoldsRelativities ? figure : $"EXP({figure})");
        Steps.Set('E', Steps.Next - 1, IfPriced(row));
    }

    private void AddLoadings(int from, int to)
    {
        if (from < to)
            Tables.AddHeading($"{title}: loadings", "", "Rate");
        foreach (var loading in peril.Steps.Stated.Take(from..to))
        {
            string name = Words.Capital(Words.Of(loading.Kind));
            string rate = Figure(name, loading.Rate);
            if (loading.IsOnRunningAmount)
                AddStep($"{name}, on the amount so far", null, rate, figure => $"{Amount}*(1+{figure})");
            else
                AddStep($"{name}, on the pure premium", null, rate, figure => $"{Amount}+{figure}*{Pure}");
        }
    }

    /// <returns>Its cell among the tables.</returns>
    private string Figure(string name, double value) => Tables.Cell('C', Tables.Add(name, null, value));

    /// <summary>Lists a table, and finds the policy in it, for the next row of the steps.</summary>
    /// <returns>
    /// The formulas of its row in the table, of that row's label, and of its figure times any numbers.
    /// </returns>
    private (string Row, string Level, string Figure) Locate(ShownTable table)
    {
        RaterFactor[] sides = [.. table.Term.Sides.Select(place => factors[place])];
        var axes = table.Term.Layout.Axes;
        string[] rows =
        [
            .. axes.Select(
                (axis, side) => RowOf(sides[side], axis, $"{table.Term.Columns[side]} in {title}: {table.Title}")
            ),
        ];
        var slopes = sides.Where((_, side) => axes[side].Kind == AxisKind.Slope).Select(side => $"*{side.Transformed}");
        var listed = List(table, rows);
        if (table.Map is not { } map)
            return listed with { Figure = listed.Figure + string.Concat(slopes) };

        string[] mapRows =
        [
            .. map.Term.Layout.Axes.Select(
                (axis, side) =>
                    RaterFactor.BandOf(
                        sides[0].PointOnMap[side],
                        axis.Breaks,
                        $"{map.Term.Columns[side]} in {title}: {map.Title}",
                        sheets.Levels
                    )
            ),
        ];
        var onMap = List(map, mapRows);
        string Either(string ifNew, string ifListed) => $"IF({sides[0].IsNewPlace},{ifNew},{ifListed})";
        return (Either(onMap.Row, listed.Row), Either(onMap.Level, listed.Level), Either(onMap.Figure, listed.Figure));
    }

    /// <param name="rows">The policy's row, from 1, on each side.</param>
    private (string Row, string Level, string Figure) List(ShownTable table, string[] rows)
    {
        var term = table.Term;
        Tables.AddHeading($"{title}: {table.Title}", "", table.FigureName);
        int firstRow = Tables.Next;
        foreach (var (labels, figure) in table.Cells)
            Tables.Add(
                labels[0],
                labels.ElementAtOrDefault(1),
                new Styled(figure, table.HoldsRelativities ? Look.Ratio : Look.Plain)
            );

        string At(char column) => $"INDEX({Tables.Range(column, firstRow, term.Coefficients.Length)},E{Steps.Next})";
        return rows is [var first, var second]
            ? ($"({first}-1)*{term.Layout.Axes[1].Labels.Count}+{second}", $"{At('A')}&\" × \"&{At('B')}", At('C'))
            : (rows[0], At('A'), At('C'));
    }

    private string RowOf(RaterFactor factor, TableAxis axis, string name)
    {
        if (axis.Kind == AxisKind.Slope)
            return "1";
        if (axis.Kind == AxisKind.Bands)
        {
            string band = RaterFactor.BandOf(factor.Number, axis.Breaks, name, sheets.Levels);
            return $"IF(ISNUMBER({factor.Number}),{band},{axis.Labels.Count})";
        }
        if (axis.LevelRows.Count == 0)
            return factor.Place;

        sheets.Levels.AddHeading($"Groups of {name}", "Row of table");
        int firstRow = sheets.Levels.Next;
        foreach (var (level, row) in factor.Levels.Zip(axis.LevelRows))
            sheets.Levels.Add(level, row + 1);
        return $"INDEX({sheets.Levels.Range('B', firstRow, axis.LevelRows.Count)},{factor.Place})";
    }
}
