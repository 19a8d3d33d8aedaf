namespace Ratewright.Tariffs;

/// <summary>
/// What a tariff means, checked once: its tables, how a policy finds its cell, and the steps from cost to premium.
/// The quoter, the batch pricer, the SQL, the workbooks and the comparison of tariffs are all views of this.
/// </summary>
/// <remarks>
/// Each peril held takes its tables and then its own loadings. Their sum takes the policy's steps, which multiply every
/// peril alike. Then come the loadings that waited for those, and the years of cover.
/// </remarks>
internal sealed class ResolvedTariff
{
    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public ResolvedTariff(LoadedTariff tariff)
    {
        Stated = tariff;
        var loadings = tariff.StepsByPeril();
        Steps = new PolicySteps(tariff);
        Covers = new CoverSet(tariff);
        Charged = new RatedPerils(tariff.Rating, loadings, Covers, IsRateBook);
        Technical = tariff.RateBook is { } book ? InputException.Within("rate_book", () => ModelOf(book)) : Charged;
        Marked = InputException.Each("rate_book.rules", tariff.RateBook?.Rules ?? [], rule => new MarkedCell(
            rule,
            Charged,
            Covers
        ));
    }

    public LoadedTariff Stated { get; }

    public bool IsRateBook => Stated.RateBook is not null;

    /// <summary>The tables and loadings that give the premium.</summary>
    public RatedPerils Charged { get; }

    /// <summary>
    /// Those that give the pure premium and the expected claims: the same, or a rate book's model. Null if it has none.
    /// </summary>
    public RatedPerils? Technical { get; }

    /// <summary>A rate book's model; null for a fitted tariff, and for a book without one.</summary>
    public RatedPerils? SeparateModel => IsRateBook ? Technical : null;

    public PolicySteps Steps { get; }

    public CoverSet Covers { get; }

    /// <summary>The perils whose prices are given apart. Empty for a tariff without covers.</summary>
    public RatedPeril[] PricedCovers => Covers.IsEmpty ? [] : Charged.Perils;

    /// <summary>
    /// Whether a table's column <c>covers</c> lists each policy's covers. It does not if the tariff reads it otherwise.
    /// </summary>
    public bool TakesListOfCovers =>
        !Covers.IsEmpty
        && Charged.Reader.IndexOf(CoverSet.ListColumn) < 0
        && !Covers.RuleColumns.Contains(CoverSet.ListColumn, Level.Equality);

    /// <summary>The cells to refer or decline.</summary>
    public MarkedCell[] Marked { get; }

    /// <summary>What a policy that wants some covers is charged for, and must give.</summary>
    /// <exception cref="InputException">None is wanted, or one that the tariff does not sell.</exception>
    public Holding Hold(IReadOnlyList<string> wanted)
    {
        if (Covers.Choose(wanted) is not { } held)
            return default;
        bool[] needed = Charged.FactorsRead(held);
        foreach (var side in Marked.Where(cell => cell.Concerns(held)).SelectMany(cell => cell.Sides))
            needed[side.Factor] = true;
        return new Holding(held, needed, SeparateModel?.FactorsRead(held));
    }

    private RatedPerils? ModelOf(RateBookParts book) =>
        book.Model is { } model
            ? new RatedPerils(model, PerilSteps.ByPeril(model, book.ModelLoadings, Stated), Covers, isRateBook: false)
            : null;
}

/// <summary>
/// A policy's covers. A factor that only other covers read is not asked for. Without covers all are null, which means
/// every peril and every factor.
/// </summary>
/// <param name="Covers">By cover, whether it is held.</param>
/// <param name="Factors">By factor, whether the premium needs it.</param>
/// <param name="ModelFactors">The same for a rate book's model.</param>
internal readonly record struct Holding(bool[]? Covers, bool[]? Factors, bool[]? ModelFactors);
