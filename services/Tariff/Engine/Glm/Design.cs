namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A slope's column of a design, in scaled units. That of a slope by level is 0 outside its level.</summary>
internal sealed record NumericColumn(int Slot, Covariate Scaled, Categories? Within, int Level)
{
    public double this[int row] => Within is null || Within[row] == Level ? Scaled[row] : 0;
}

/// <summary>A term without slopes: each row touches the slot of its cell.</summary>
internal sealed record CategoricalColumn(int FirstSlot, Categories Categories)
{
    public int Cells => Categories.Labels.Length;
}

/// <summary>How a design holds the sums of its slots.</summary>
internal enum SlotStorage
{
    /// <summary>
    /// The largest factor's block, which is diagonal, is kept apart from the dense block of the other slots.
    /// </summary>
    LargeFactorApart,

    /// <summary>Every slot is in the dense block.</summary>
    Dense,
}

/// <summary>
/// The terms of a model, laid out as slots: the intercept has one, and so has every cell of every term.
/// </summary>
/// <remarks>
/// Which slots are free is the solver's business, so one design serves the fit and its drop-one tests. The levels of
/// one large factor come last. No row is in two of them, so their block of the normal equations is never stored.
/// </remarks>
internal sealed class Design
{
    /// <summary>The intercept's slot.</summary>
    public const int Intercept = 0;

    private const int LargeFactorLevels = 64;

    // Entries between the large factor and the dense slots, for each dense slot that the limits allow.
    private const long MostCrossEntries = 25_000;

    private readonly int[] _firstSlot;

    /// <param name="terms">On the observations.</param>
    /// <param name="observed">Each observation's total.</param>
    public Design(IReadOnlyList<ModelTerm> terms, double[] observed, SlotStorage storage, Limits limits)
    {
        Terms = terms;
        Rows = observed.Length;
        var large = storage == SlotStorage.Dense ? null : LargeFactor(terms);
        _firstSlot = new int[terms.Count];
        Slots = 1;
        foreach (var (index, term) in terms.Index().OrderBy(entry => entry.Item == large))
        {
            _firstSlot[index] = Slots;
            Slots += term.Labels.Length;
        }

        DenseSlots = Slots - (large?.Labels.Length ?? 0);
        CheckSize(limits.Parameters);
        var withoutSlopes = terms.Index().Where(entry => !entry.Item.HasSlope);
        Categoricals =
        [
            .. withoutSlopes.Select(entry => new CategoricalColumn(_firstSlot[entry.Index], entry.Item.Categories!)),
        ];
        Scaling = new Scaling(this, observed);
    }

    public IReadOnlyList<ModelTerm> Terms { get; }

    public int Rows { get; }

    public int Slots { get; }

    /// <summary>The slots before those of the large factor.</summary>
    public int DenseSlots { get; }

    public CategoricalColumn[] Categoricals { get; }

    public NumericColumn[] Numerics => Scaling.Columns;

    public Scaling Scaling { get; }

    public int SlotOf(int term, int cell) => _firstSlot[term] + cell;

    public IEnumerable<int> SlotsOf(int term) => Enumerable.Range(_firstSlot[term], Terms[term].Labels.Length);

    public Range RangeOf(int term) => _firstSlot[term]..(_firstSlot[term] + Terms[term].Labels.Length);

    /// <summary>The term that is this side alone: a pair's main effect.</summary>
    public int MainTerm(TermSide side) =>
        Terms.Index().First(entry => entry.Item.Sides is [var only] && only == side).Index;

    /// <summary>
    /// The slot whose sums describe a cell's rows: for a slope that of its level, or else the intercept's.
    /// </summary>
    public int TotalsSlot(int term, int cell)
    {
        if (!Terms[term].HasSlope)
            return SlotOf(term, cell);
        var levels = Terms[term].Sides.FirstOrDefault(side => !side.IsSlope);
        return levels is null ? Intercept : SlotOf(MainTerm(levels), cell);
    }

    private static ModelTerm? LargeFactor(IReadOnlyList<ModelTerm> terms) =>
        terms.Where(term => !term.HasSlope && term.Labels.Length > LargeFactorLevels).MaxBy(term => term.Labels.Length);

    private void CheckSize(long mostDense)
    {
        int largeSlots = Slots - DenseSlots;
        if (DenseSlots <= mostDense && (long)DenseSlots * largeSlots <= MostCrossEntries * mostDense)
            return;
        string what = $"the model has more coefficients ({DenseSlots:N0} beside a largest factor of {largeSlots:N0})";
        throw Limits.Exceeded("factors", what, mostDense, nameof(Limits.Parameters));
    }
}
