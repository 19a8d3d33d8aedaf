namespace Ratewright.Tariff.Engine;

/// <summary>The crossed levels of some factors that hold a row.</summary>
/// <param name="Names">Each class's levels, joined by " / ".</param>
internal sealed record RiskClasses(int[] ClassOfRow, string[] Names)
{
    public static RiskClasses Of(IReadOnlyList<Factor> factors, RatingData data, string field, Calculation calculation)
    {
        Require.That(factors.Count > 0, field, "name the columns that make the classes");
        var classes = new RiskClasses(new int[data.Rows], [""]);
        foreach (var coded in CodedFactor.Code(factors, data, calculation, field))
        {
            var categories = coded.Categories
                ?? throw new InputException(field, $"'{coded.Factor.Column}' is a numeric factor, and has no levels");
            int levels = categories.Labels.Length;
            if ((long)classes.Names.Length * levels > 100 * calculation.Limits.Levels)
                throw Limits.Exceeded(
                    field,
                    "crossing the columns makes more classes",
                    calculation.Limits.Levels,
                    nameof(Limits.Levels)
                );

            int[] place = new int[classes.Names.Length * levels],
                rows = classes.ClassOfRow;
            for (int row = 0; row < rows.Length; row++)
                place[rows[row] = rows[row] * levels + categories[row]] = 1;
            int[] used = [.. Enumerable.Range(0, place.Length).Where(cell => place[cell] == 1)];
            foreach (var (index, cell) in used.Index())
                place[cell] = index;
            for (int row = 0; row < rows.Length; row++)
                rows[row] = place[rows[row]];
            classes = classes with
            {
                Names = Array.ConvertAll(used, cell =>
                    classes.Names[cell / levels] is { Length: > 0 } earlier
                        ? $"{earlier} / {categories.Labels[cell % levels]}"
                        : categories.Labels[cell % levels]
                ),
            };
        }

        return classes;
    }
}
