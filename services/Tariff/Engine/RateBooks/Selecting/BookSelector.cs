namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// Goes from the indicated book to the selected one: the move, the selections, rounding, and the base rates.
/// </summary>
internal sealed class BookSelector
{
    private readonly Indication _indication;
    private readonly Calculation _calculation;
    private readonly BookLedger _ledger;
    private readonly BookEditor _editor;
    private readonly List<ChoiceCost> _choices = [];

    private BookSelector(Indication indication, BookColumns columns, RatedRows allRows, Calculation calculation)
    {
        _indication = indication;
        _calculation = calculation;
        _ledger = new BookLedger(indication, calculation);
        _editor = new BookEditor(_ledger, indication.Rows, allRows, columns, calculation);
    }

    private PlacedTable[] Tables => _ledger.Priced.Tables;

    /// <param name="allRows">The whole portfolio, which a table that is added must price.</param>
    /// <exception cref="InputException">A setting is out of range, or names what the book lacks.</exception>
    public static SelectedBook Select(
        Indication indication,
        RateBookSettings settings,
        BookColumns columns,
        RatedRows allRows,
        Calculation calculation
    )
    {
        settings.Check();
        return new BookSelector(indication, columns, allRows, calculation).Run(settings);
    }

    private SelectedBook Run(RateBookSettings settings)
    {
        double[]? indicatedBases = _indication.Technical is null ? null : StartFromIndicated();
        if (settings.Move is { } move and not 1)
            MoveAll(move);

        // A table's own move starts from the indicated relativities too, so it comes before what is done to them.
        foreach (var (place, selection) in settings.Selections.Index().OrderBy(entry => entry.Item.Move is null))
            _choices.Add(InputException.Within($"selections[{place}]", () => Apply(selection, place)));

        if (settings.RoundRelativities is { } multiple)
            RoundRelativities(multiple);
        if (settings.Change is { } change)
            ChangeOverall(change);
        if (settings.RoundBase is { } baseMultiple)
            RoundBases(baseMultiple);
        return SelectedBook.Of(_indication, _ledger, indicatedBases, _choices, _editor.Reasons, _calculation);
    }

    private void Rebalance(ChoiceKind kind, string description) => SetBases(kind, description, _ledger.BalancedBases());

    private void SetBases(ChoiceKind kind, string description, double[] bases) =>
        _choices.Add(_ledger.Close(new ChoiceCost(kind, description), bases));

    /// <returns>The indicated base rates.</returns>
    private double[] StartFromIndicated()
    {
        Rebalance(ChoiceKind.Tables, "The indicated tables in place of the model");

        // No base rate came before these.
        _choices[^1] = _choices[^1] with { PremiumEffect = 0, BaseChange = 0 };
        return _ledger.Bases;
    }

    private void MoveAll(double move)
    {
        RequireBothEnds();
        foreach (int place in Selection.All(Tables.Length))
            _editor.Revalue(place, Moved(place, move));
        Rebalance(ChoiceKind.Move, $"Go {100 * move:0.##}% of the way from current to indicated");
    }

    private void RequireBothEnds() =>
        Require.That(
            _indication is { Current: not null, Technical: not null },
            "move",
            "goes from the current relativities to the indicated ones, so it needs rate_book.current and a "
                + "tariff section"
        );

    private RateTable Moved(int place, double move) =>
        TableEdits.Moved(_indication.Current!.Tables[place], _indication.Start.Tables[place].Table, move);

    /// <returns>What was done, in words.</returns>
    private string MoveTable(RateSelection selection, double move)
    {
        int[] places = _editor.PlacesOf(selection);
        RequireBothEnds();
        foreach (int place in places)
            _editor.Revalue(place, Moved(place, move), selection.Reason);

        return $"Go {100 * move:0.##}% of the way for {selection.TableName}";
    }

    private ChoiceCost Apply(RateSelection selection, int place)
    {
        string description = selection.Move is { } move ? MoveTable(selection, move) : _editor.Apply(selection);
        var kind = selection.Move is null ? ChoiceKind.Selection : ChoiceKind.Move;
        string ofPeril = selection.Peril.Length > 0 ? $" ({selection.Peril})" : "";
        var choice = new ChoiceCost(kind, description + ofPeril) { Reason = selection.Reason, Selection = place };
        return _ledger.Close(choice, _ledger.BalancedBases());
    }

    private void RoundRelativities(double multiple)
    {
        foreach (int place in Selection.Where(Tables.Length, place => !Tables[place].Table.HasSlope))
        {
            var table = Tables[place].Table;
            double Rounded(int cell) =>
                TableEdits.Rounded(table.Values[cell], multiple, "round.relativities", () =>
                    $"the relativity of {table.Name} {string.Join(" × ", table.LabelsOf(cell))}"
                );
            _editor.Revalue(place, table.With(Rounded));
        }

        Rebalance(ChoiceKind.Rounding, $"Round the relativities to {multiple}");
    }

    private void ChangeOverall(double change) =>
        SetBases(ChoiceKind.Change, $"Change the premium by {100 * change:+0.##;-0.##;0}%", _ledger.BasesFor(change));

    private void RoundBases(double multiple)
    {
        double[] bases = Array.ConvertAll(_ledger.Bases, rate =>
            TableEdits.Rounded(rate, multiple, "round.base", () => "a base rate")
        );
        SetBases(ChoiceKind.BaseRounding, $"Round the base rates to {multiple}", bases);
    }
}
