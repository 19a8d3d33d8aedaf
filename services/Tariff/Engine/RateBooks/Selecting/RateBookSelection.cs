namespace Ratewright.Tariff.Engine.RateBooks;

internal enum ChoiceKind
{
    /// <summary>The book's tables in place of the model, which they may be too coarse to follow.</summary>
    Tables = 1,
    Move,
    Selection,
    Rounding,
    Change,
    BaseRounding,
}

/// <summary>What one step from the indicated book to the selected one costs.</summary>
internal sealed record ChoiceCost(ChoiceKind Kind, string Description)
{
    public string Reason { get; init; } = "";

    /// <summary>Its place among the selections.</summary>
    public int? Selection { get; init; }

    /// <summary>The years in the cells that it touches.</summary>
    public double Exposure { get; init; }

    /// <summary>What it adds to the premium at unchanged base rates.</summary>
    public double PremiumEffect { get; init; }

    public double BaseChange { get; init; }

    /// <summary>The sum of the rises in the rows' premiums, or of the cuts if that is larger.</summary>
    public double PremiumMoved { get; init; }

    public double? CellsOverTechnical { get; init; }

    public double? OthersOverTechnical { get; init; }

    public double? ShareAbove { get; init; }

    public double? ShareBelow { get; init; }

    public double? PremiumAbove { get; init; }

    public double? PremiumBelow { get; init; }
}

internal sealed record BaseRate(string Peril, double? Current, double? Indicated, double Selected);

/// <summary>One cell's current, indicated and selected relativities.</summary>
internal sealed record SelectedCell(string Level, string Level2, bool Base, double Exposure, double Selected)
{
    public double? Current { get; init; }

    public double? Indicated { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public double? OverTechnical { get; init; }

    public string Reason { get; init; } = "";
}

internal sealed record SelectedTable(
    string Peril,
    string Name,
    string Factor,
    string Factor2,
    IReadOnlyList<SelectedCell> Cells
);

/// <summary>A new rate book beside the one in force and the model, on the rows under review that it prices.</summary>
internal sealed record RateBookSelection(
    double Exposure,
    double? TechnicalPremium,
    double SelectedPremium,
    double MinimumUplift,
    double? Change,
    double Fee,
    double Minimum,
    IReadOnlyList<BaseRate> BaseRates,
    IReadOnlyList<SelectedTable> Tables,
    IReadOnlyList<ChoiceCost> Choices
)
{
    public Reproduction? Reproduction { get; init; }
}
