namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// Reads the rows of a book that are not relativities: base rates, fee, minimum, tax, and how to read columns.
/// </summary>
internal sealed class BookAmounts(BookRow[] rows, BookFaults faults)
{
    /// <summary>A larger rate must have been written in per cent.</summary>
    private const double LargestTax = 3;

    /// <param name="all">Every row of the book.</param>
    /// <param name="unnamed">What to call the one peril of a book that names none.</param>
    public BookPeril[] Perils(BookRow[] all, string unnamed)
    {
        string[] named = [.. all.Select(row => row.Peril).Where(peril => peril.Length > 0).Distinct(Level.Equality)];
        if (named.Length == 0)
            return [PerilOf(unnamed, "")];
        if (Find(BookWords.Base, row => row.Peril.Length == 0) is { } shared)
            faults.Add(shared, "the book names perils, so each base rate must name its own");
        return Array.ConvertAll(named, peril => PerilOf(peril, peril));
    }

    /// <summary>The fee or the minimum; null if the book has none.</summary>
    public double? OfPolicy(string word)
    {
        var row = Find(word, _ => true);
        if (row is { Peril.Length: > 0 })
            faults.Add(row, $"{word} is for the whole policy, so leave its peril empty");
        return NumberOf(row, "0 or more", amount => amount >= 0);
    }

    public Coefficient? Coefficient()
    {
        if (Find(BookWords.Coefficient, _ => true) is not { } row)
            return null;
        if (row.Level.Length == 0)
            faults.Add(row, $"{BookWords.Coefficient} needs the name of its column as its level");
        return new Coefficient(row.Level, NumberOf(row, "the value that means 1, such as 100", value => value > 0));
    }

    /// <summary>A factor with what the book's own rows say of its column.</summary>
    public BookFactor Settle(BookFactor factor)
    {
        bool IsOfColumn(BookRow row) => Level.SameName(row.Level, factor.Column);

        bool isAge = factor.Age || Find(BookWords.Age, IsOfColumn) is not null;
        bool takesNumber = isAge || (factor.TakesNumber && Find(BookWords.Levels, IsOfColumn) is null);
        var codeRows = rows.Where(row => BookWords.Is(row.Factor, BookWords.MissingCode) && IsOfColumn(row));
        var codes = codeRows.Select(AnyNumberOf).OfType<double>();
        return factor with
        {
            TakesNumber = takesNumber,
            Age = isAge,
            MissingCodes = [.. codes.Union(factor.MissingCodes)],
            StandIn = AnyNumberOf(Find(BookWords.StandIn, IsOfColumn)),
            Assumed = Find(BookWords.Assumed, IsOfColumn)?.Level2,
        };
    }

    private BookPeril PerilOf(string name, string typed)
    {
        BookRow? Own(string word, string peril) => Find(word, row => Level.SameName(row.Peril, peril));

        var baseRow = Own(BookWords.Base, typed);
        string ofPeril = typed.Length > 0 ? $" of {name}" : "";
        if (baseRow is null)
            faults.Add($"there is no {BookWords.Base} row with the base rate{ofPeril}");
        var taxRow = Own(BookWords.Tax, typed) ?? Own(BookWords.Tax, "");
        return new BookPeril(
            name,
            Base: NumberOf(baseRow, "above 0", amount => amount > 0) ?? 1,
            Tax: NumberOf(taxRow, "a ratio, such as 0.18", rate => rate is >= 0 and <= LargestTax)
        );
    }

    private BookRow? Find(string word, Func<BookRow, bool> isWanted)
    {
        BookRow[] found = [.. rows.Where(row => BookWords.Is(row.Factor, word) && isWanted(row))];
        foreach (var repeat in found.Skip(1))
            faults.Add(repeat, $"{word} is repeated; it is given at {found[0].Place} too");
        return found.FirstOrDefault();
    }

    private double? AnyNumberOf(BookRow? row) => NumberOf(row, "a number", _ => true);

    private double? NumberOf(BookRow? row, string expectation, Func<double, bool> isValid)
    {
        if (row is null)
            return null;
        if (row.Relativity is { } value && double.IsFinite(value) && isValid(value))
            return value;
        faults.Add(row, $"{row.Factor} must be {expectation}, and is '{row.Relativity?.ToString() ?? row.Mark}'");
        return null;
    }
}
