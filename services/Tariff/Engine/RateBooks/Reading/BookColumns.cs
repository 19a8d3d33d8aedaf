namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>What the study and its portfolio tell of the columns that a rate book names.</summary>
/// <param name="declared">The study's factors.</param>
/// <param name="portfolio">Finds a column or throws; null without a portfolio.</param>
internal sealed class BookColumns(IReadOnlyList<Factor> declared, Func<string, Column>? portfolio)
{
    private readonly Dictionary<string, Spellings> _spellings = new(Level.Equality);

    public static BookColumns Of(IReadOnlyList<Factor> declared, RatedRows policies) =>
        new(declared, policies.Count > 0 ? policies.Data.Column : null);

    /// <summary>How to read a column, of which the book lists these levels.</summary>
    /// <remarks>A book with a row for missing numbers takes the study's codes for them.</remarks>
    public BookFactor FactorOf(string column, IEnumerable<string> levels)
    {
        var factor = FormOf(column, levels);
        bool ratesMissing = factor.TakesNumber && levels.Any(BookWords.MeansMissing);
        return ratesMissing ? factor with { MissingCodes = Declared(column)?.MissingCodes ?? [] } : factor;
    }

    private BookFactor FormOf(string column, IEnumerable<string> levels)
    {
        var factor = Declared(column);
        var found = Find(column);
        string name = factor?.Column ?? found?.Name ?? column;
        if (factor is { Age: true })
            return new BookFactor(name, TakesNumber: true) { Age = true };
        if (found is { Levels: null })
            return new BookFactor(name, TakesNumber: true);

        // The policies may hold the very text "18-25".
        bool holdsText = found is null
            ? factor is { IsBanded: false, IsNumeric: false }
            : ColumnsAsRated.WithNumbers(found).Numbers is null;
        return new BookFactor(name, TakesNumber: BookWords.AreOfNumber(levels) && !holdsText);
    }

    /// <summary>
    /// A level as a row of a table: with its members if it names a group, and spelt as the policies spell it.
    /// </summary>
    public SideRow RowOf(string column, string label)
    {
        string level = label.Trim() == "*" ? BookWords.Other : Level.Of(label);
        var group = Declared(column)?.Groups.FirstOrDefault(group => Level.SameName(group.Name, level));
        if (group is not null)
            return new SideRow(level) { Members = [.. group.Levels.Select(Level.Of)] };
        if (!_spellings.TryGetValue(column, out var spellings))
            _spellings[column] = spellings = new Spellings(Find(column)?.Levels ?? []);
        return new SideRow(spellings.Of(level));
    }

    /// <summary>Whether some policy has the level; true if that cannot be known.</summary>
    public bool MayHold(string column, SideRow row) =>
        Find(column)?.Levels is not { } levels || levels.Intersect(row.Members, Level.Equality).Any();

    private Factor? Declared(string column) => declared.FirstOrDefault(factor => Level.SameName(factor.Column, column));

    private Column? Find(string column)
    {
        try
        {
            return portfolio?.Invoke(column);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>
    /// A spreadsheet turns the code 01 into 1, so a number stands for the only level that has its value.
    /// </summary>
    private sealed class Spellings(string[] levels)
    {
        private readonly HashSet<string> _known = new(levels, Level.Equality);
        private readonly ILookup<decimal?, string> _byValue = levels.Distinct().ToLookup(ValueOf);

        public string Of(string level)
        {
            if (_known.Contains(level) || ValueOf(level) is not { } value)
                return level;
            return _byValue[value].ToArray() is [var only] ? only : level;
        }

        private static decimal? ValueOf(string level) =>
            decimal.TryParse(level.Replace(',', '.'), out decimal value) ? value : null;
    }
}
