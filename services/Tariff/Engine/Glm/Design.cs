namespace Ratewright.Tariff.Engine;

/// <summary>A numeric column of a design: (value − centre) / scale, and 0 outside its level if it is a slope by level.</summary>
internal sealed record NumericColumn(
    int Slot,
    Covariate Covariate,
    double Centre,
    double Scale,
    Categories? Within,
    int Level
)
{
    public double this[int row] => Within is null || Within[row] == Level ? (Covariate[row] - Centre) / Scale : 0;
}

/// <summary>The terms of a model, laid out as slots: 0 is the intercept, and every level of every term has its own.</summary>
/// <remarks>
/// Which slots are free is the solver's business, so one design serves the fit, its folds and its drop-one tests. The levels of
/// one large factor come last: no row is in two of them, so their block of the normal equations is diagonal and is never stored.
/// </remarks>
internal sealed class Design
{
    private const int LargeFactor = 64;
    private const long MostCrossEntries = 25_000;

    /// <param name="plain">Keep numbers in their own units, and every slot in the dense block.</param>
    public Design(IReadOnlyList<ModelTerm> terms, int rows, Calculation calculation, bool plain = false)
    {
        (Terms, Rows) = (terms, rows);
        var large = plain
            ? null
            : terms
                .Where(term => term.Covariate is null && term.Labels.Length > LargeFactor)
                .MaxBy(term => term.Labels.Length);
        FirstSlot = new int[terms.Count];
        Slots = 1;
        foreach (var (index, term) in terms.Index().OrderBy(entry => ReferenceEquals(entry.Item, large)))
            (FirstSlot[index], Slots) = (Slots, Slots + term.Labels.Length);
        DenseSlots = Slots - (large?.Labels.Length ?? 0);
        long most = calculation.Limits.Parameters;
        if (DenseSlots > most || (long)DenseSlots * (Slots - DenseSlots) > MostCrossEntries * most)
            throw Limits.Exceeded(
                "factors",
                $"the model has more coefficients ({DenseSlots:N0} beside a largest factor of {Slots - DenseSlots:N0})",
                most,
                nameof(Limits.Parameters)
            );

        List<NumericColumn> numerics = [];
        foreach (var (index, term) in terms.Index())
        {
            if (term.Covariate is not { } covariate)
                continue;
            double centre = plain || term.Categories is not null ? 0 : covariate.ValueOfCode.Average();
            double scale = plain
                ? 0
                : Math.Max(covariate.ValueOfCode.Max() - centre, centre - covariate.ValueOfCode.Min());
            numerics.AddRange(
                term.Labels.Select(
                    (_, level) =>
                        new NumericColumn(
                            FirstSlot[index] + level,
                            covariate,
                            centre,
                            scale > 0 ? scale : 1,
                            term.Categories,
                            level
                        )
                )
            );
        }

        Numerics = [.. numerics];
        Categoricals =
        [
            .. terms
                .Select((term, index) => (term, index))
                .Where(entry => entry.term.Covariate is null)
                .Select(entry => (FirstSlot[entry.index], entry.term.Categories!)),
        ];
    }

    public IReadOnlyList<ModelTerm> Terms { get; }

    public int Rows { get; }

    /// <summary>By term.</summary>
    public int[] FirstSlot { get; }

    public int Slots { get; }

    /// <summary>The slots before those of the large factor.</summary>
    public int DenseSlots { get; }

    public NumericColumn[] Numerics { get; }

    public (int FirstSlot, Categories Categories)[] Categoricals { get; }

    public IEnumerable<int> SlotsOf(int term) => Enumerable.Range(FirstSlot[term], Terms[term].Labels.Length);
}
