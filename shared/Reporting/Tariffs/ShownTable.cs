namespace Ratewright.Reporting;

/// <summary>A rating table as people read it: a relativity for each cell, where it has any.</summary>
/// <param name="Multiplies">
/// It is a step of its own, and not one of the effects that are added inside a base rate.
/// </param>
internal sealed record ShownTable(string Title, StoredTerm Term, bool Multiplies)
{
    /// <summary>Its figures are relativities, and not coefficients on the scale of the logarithm.</summary>
    public bool HoldsRelativities => Multiplies && !Term.HasSlope;

    public string FigureName =>
        HoldsRelativities ? "Relativity"
        : Term.HasSlope ? "Slope of the logarithm"
        : "Effect on the logarithm";

    /// <summary>The table by coordinates for places that are not listed; null if there is none.</summary>
    public ShownTable? Map =>
        Term.NewPlaces is { } map ? new ShownTable($"{Title}, for a new place", map, Multiplies) : null;

    /// <summary>By cell: its label on each side, and its figure.</summary>
    public IEnumerable<(string[] Labels, double Figure)> Cells =>
        Term.Coefficients.Select(
            (coefficient, cell) => (LabelsOf(cell), HoldsRelativities ? Exp(coefficient) : coefficient)
        );

    public static ShownTable Of(RelativityStep step) => new(step.Title, step.Term, Multiplies: true);

    public static ShownTable Inside(BaseStep rate, StoredTerm term) =>
        new($"{string.Join(" × ", term.Columns)} ({rate.Label})", term, Multiplies: false);

    /// <summary>The exponential to 14 digits, so that a relativity that was chosen as 1.45 is 1.45 again.</summary>
    public static double Exp(double logarithm) => double.Parse($"{Math.Exp(logarithm):G14}");

    private string[] LabelsOf(int cell) =>
        [.. Term.Layout.LabelsOf(cell).Select(label => label.Length > 0 ? label : "(slope)")];
}
