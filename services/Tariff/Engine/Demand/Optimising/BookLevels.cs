using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>The tables of a rate book that are to be optimised. A level has one multiplier for every peril.</summary>
internal sealed class BookLevels
{
    private const string Reason = "Optimised for margin";

    // Enough digits that a pasted relativity moves no premium by a cent, and few enough to read.
    private const int Decimals = 9;

    private readonly RateBook _book;

    // By factor, the table of each peril that has one.
    private readonly RateTable[][] _tables;

    /// <exception cref="InputException">A factor has no table of levels, or its perils' differ.</exception>
    public BookLevels(RateBook book, IEnumerable<string> factors)
    {
        _book = book;
        _tables = InputException.Each("optimise.by", factors, TablesOf);
    }

    /// <exception cref="InputException">The rows lack a column, or a table has no level for one of them.</exception>
    public OptimisedFactor[] On(RatingData rows, Calculation calculation)
    {
        OptimisedFactor Place(RateTable table)
        {
            var onRows = TableOnRows.Of(table.Sides, _book, new RatedRows(rows), calculation);
            int[] levels = onRows.Cells.ToArray();
            int unlisted = levels.Count(level => level == onRows.NoCell);
            Require.That(
                unlisted == 0,
                "",
                $"the table of {table.Name} has no level for {unlisted:N0} of the policies"
            );
            return new OptimisedFactor(table.Name, LabelsOf(table), levels);
        }

        return InputException.Each("optimise.by", _tables, tables => Place(tables[0]));
    }

    /// <summary>
    /// The selections that multiply each relativity as chosen. A peril that lacks a table is given one.
    /// </summary>
    public RateSelection[] Selections(IReadOnlyList<LevelMultiplier> chosen)
    {
        List<RateSelection> selections = [];
        foreach (var tables in _tables)
        {
            string factor = tables[0].Name;
            string[] labels = LabelsOf(tables[0]);
            var multipliers = chosen
                .Where(own => own.Factor == factor)
                .ToDictionary(own => own.Level, own => own.Multiplier);
            double MultiplierOf(string label) => multipliers.GetValueOrDefault(label, 1);
            foreach (var peril in _book.Perils)
            {
                string named = _book.Perils.Length > 1 ? peril.Name : "";
                var blank = new RateSelection(named, factor, Level: "", Factor2: "", Level2: "") { Reason = Reason };
                if (Array.Find(tables, own => own.Peril == peril.Name) is { } table)
                {
                    selections.AddRange(Multiplied(table, blank, MultiplierOf));
                    continue;
                }

                var levels = labels.Select(label => new SelectedLevel(label, Level2: "", MultiplierOf(label)));
                selections.Add(blank with { Table = [.. levels] });
            }
        }

        return [.. selections];
    }

    /// <summary>A selection for each level whose multiplier is not 1.</summary>
    private static IEnumerable<RateSelection> Multiplied(
        RateTable table,
        RateSelection blank,
        Func<string, double> multiplierOf
    )
    {
        foreach (var (label, relativity) in LabelsOf(table).Zip(table.Values))
        {
            double multiplier = multiplierOf(label);
            if (multiplier != 1 && !double.IsNaN(relativity))
                yield return blank with
                {
                    Level = label,
                    Relativity = Math.Round(relativity * multiplier, Decimals),
                };
        }
    }

    private static string[] LabelsOf(RateTable table) => Array.ConvertAll(table.Sides[0].Rows, row => row.Label);

    private RateTable[] TablesOf(string factor)
    {
        RateTable[] ofLevels = Array.FindAll(_book.Tables, table => table.MustListAll);
        RateTable[] tables = Array.FindAll(ofLevels, table => Level.SameName(table.Name, factor));
        string known = string.Join(", ", ofLevels.Select(table => table.Name).Distinct().DefaultIfEmpty("none"));
        Require.That(tables.Length > 0, "", $"the rate book has no table of the levels of '{factor}'; it has {known}");
        Require.That(
            tables.All(table => LabelsOf(table).ToHashSet().SetEquals(LabelsOf(tables[0]))),
            "",
            $"the perils' tables of '{factor}' have different levels; give them the same, as by breaks"
        );
        return tables;
    }
}
