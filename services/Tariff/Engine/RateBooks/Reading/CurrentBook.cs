namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>What a study says about its rate book. Where the book's rows disagree, the study wins.</summary>
/// <param name="Factors">They identify ages, groups of levels, and text that only looks like bands.</param>
internal sealed record BookSurroundings(
    IReadOnlyList<Factor> Factors,
    Coefficient? Coefficient,
    IReadOnlyList<TariffCover> Covers
)
{
    /// <summary>By the portfolio's peril, the rate of tax. Null leaves the book's own.</summary>
    public Func<string, double>? TaxOf { get; init; }

    /// <summary>The book is to be set against a model of the portfolio's perils.</summary>
    public bool HasModel { get; init; }
}

/// <summary>Reads the tables in force, and tries them on the portfolio.</summary>
internal static class CurrentBook
{
    /// <param name="policies">Every row of the portfolio; none without one.</param>
    /// <exception cref="InputException">It lists every fault of the book at once.</exception>
    public static RateBook Read(
        IEnumerable<BookRow> rows,
        bool decimalComma,
        BookSurroundings study,
        RatedRows policies,
        Calculation calculation
    )
    {
        var faults = new BookFaults();
        string[] perils = [.. policies.Data.Perils.Select(peril => peril.Name)];
        var reader = new BookReader(BookColumns.Of(study.Factors, policies), faults, calculation);
        var book = reader.Read(rows, decimalComma, perils);

        book = book with { Covers = CoversOf(book, study, policies, faults) };
        book = book with
        {
            Coefficient = CoefficientOf(book, study, policies, faults, calculation),
            Perils = [.. book.Perils.Select(peril => peril with { Tax = TaxOf(peril, book, study, perils, faults) })],
        };
        UnpricedPolicies.Check(book, book.Tables, policies, faults, calculation);
        faults.ThrowIfAny("");
        foreach (var factor in book.Factors.Where(factor => factor.Assumed is not null && policies.Count > 0))
            calculation.Warn(
                "level_assumed",
                $"Every policy is taken to have the level '{factor.Assumed}' of '{factor.Column}', as the book's row "
                    + $"{BookWords.Assumed} says. Delete that row once the policies have the column."
            );
        return book;
    }

    /// <summary>The study's covers, or else the book's own.</summary>
    private static IReadOnlyList<TariffCover> CoversOf(
        RateBook book,
        BookSurroundings study,
        RatedRows policies,
        BookFaults faults
    )
    {
        string[] ofBook = [.. book.Perils.Select(peril => peril.Name)];
        string[] ofPortfolio = [.. policies.Data.Perils.Select(peril => peril.Name)];
        bool mustMatch = !book.IsOfWholePolicy && (study.HasModel || study.Covers.Count > 0);
        if (mustMatch && !ofBook.SequenceEqual(ofPortfolio))
        {
            faults.Add(
                $"the book's perils are {string.Join(", ", ofBook)}, but the portfolio's are "
                    + string.Join(", ", ofPortfolio)
            );
            return book.Covers;
        }

        if (study.Covers.Count > 0)
            return study.Covers;
        if (book.Covers.Count > 0 && policies.Count > 0)
            faults.Add("the book has optional covers, but the portfolio has none; give the same in policies.covers");

        return book.Covers;
    }

    private static Coefficient? CoefficientOf(
        RateBook book,
        BookSurroundings study,
        RatedRows policies,
        BookFaults faults,
        Calculation calculation
    )
    {
        if (book.Coefficient is { } own && study.HasModel && !Level.SameName(own.Column, study.Coefficient?.Column))
            faults.Add(
                $"the book is multiplied by '{own.Column}', so the model must be too; name it in tariff.coefficient"
            );
        var coefficient = study.Coefficient ?? book.Coefficient;
        if (coefficient is null || policies.Count == 0)
            return coefficient;

        Coefficient? settled = null;
        var factors = book.Factors.Select(factor => new Factor(factor.Column));
        faults.Noting(() => settled = coefficient.Weigh(policies.Data, factors, calculation.Aside()).Settled);
        if (book.Coefficient?.Base is { } unit && settled is not null && unit != settled.Base)
            faults.Add($"the base of the coefficient is {unit} in the book, but {settled.Base} in the study");
        return settled;
    }

    /// <summary>The study's tax where it has any, since that is the rate from now on.</summary>
    private static double? TaxOf(
        BookPeril peril,
        RateBook book,
        BookSurroundings study,
        string[] perils,
        BookFaults faults
    )
    {
        if (study.TaxOf is not { } taxOf || perils.All(own => taxOf(own) == 0))
            return peril.Tax;
        if (!book.IsOfWholePolicy)
            return taxOf(peril.Name);
        if (perils.Select(taxOf).Distinct().Count() > 1)
            faults.Add("the perils are taxed at different rates, so the book needs a base rate for each");
        return taxOf(perils[0]);
    }
}
