namespace Ratewright.Tariff.Engine;

/// <summary>A factor or a two-way interaction: one coefficient per category, times the covariate if there is one.</summary>
internal sealed record ModelTerm(CodedFactor[] Factors, Categories? Categories, Covariate? Covariate)
{
    private const int MostSlopes = 200;

    public string Name => string.Join(" × ", Factors.Select(factor => factor.Factor.Column));

    public string[] Labels => Categories?.Labels ?? [""];

    public static ModelTerm Of(CodedFactor factor) => new([factor], factor.Categories, factor.Covariate);

    public static ModelTerm Of(CodedFactor first, CodedFactor second, int rows, Calculation calculation)
    {
        Require.That(first != second, "factors", "an interaction needs two different factors");
        Require.That(
            first.Factor.Fixed.Count + second.Factor.Fixed.Count == 0,
            "factors",
            "an interaction would undo the fixed relativities of its factor"
        );
        if (first.Categories is { } a && second.Categories is { } b)
        {
            if ((long)a.Labels.Length * b.Labels.Length > calculation.Limits.Levels)
                throw Limits.Exceeded(
                    "factors",
                    "the interaction has more levels",
                    calculation.Limits.Levels,
                    nameof(Limits.Levels)
                );
            string[] labels = [.. a.Labels.SelectMany(_ => b.Labels, (left, right) => $"{left} × {right}")];
            return new(
                [first, second],
                new Categories(
                    [.. Enumerable.Range(0, rows).Select(row => a[row] * b.Labels.Length + b[row])],
                    [.. Enumerable.Range(0, labels.Length)],
                    labels
                ),
                null
            );
        }

        if (first.Covariate is { } x && second.Covariate is { } y)
            return new(
                [first, second],
                null,
                new Covariate(
                    [.. Enumerable.Range(0, rows)],
                    [.. Enumerable.Range(0, rows).Select(row => x[row] * y[row])]
                )
            );

        var slopes = new ModelTerm(
            [first, second],
            first.Categories ?? second.Categories,
            first.Covariate ?? second.Covariate
        );
        Require.That(
            slopes.Labels.Length <= MostSlopes,
            "factors",
            $"a number can interact with at most {MostSlopes} levels"
        );
        return slopes;
    }

    /// <summary>The level of each of the term's factors in one of its cells; 0 for a numeric factor.</summary>
    public int[] LevelsOf(int cell) =>
        Factors is [_, var second]
            ? [cell / (second.Categories?.Labels.Length ?? 1), cell % (second.Categories?.Labels.Length ?? 1)]
            : [cell];

    /// <summary>The same term on some of the rows, which may repeat.</summary>
    public ModelTerm On(int[] rows) =>
        new(
            Factors,
            Categories is { } categories
                ? categories with
                {
                    Codes = Array.ConvertAll(rows, row => categories.Codes[row]),
                }
                : null,
            Covariate is { } covariate
                ? covariate with
                {
                    Codes = Array.ConvertAll(rows, row => covariate.Codes[row]),
                }
                : null
        );
}
