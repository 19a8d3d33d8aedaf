using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>The crossed levels of some factors that hold a row.</summary>
/// <param name="Names">Each class's levels, joined by " / ".</param>
internal sealed record RiskClasses(RowCodes ClassOfRow, string[] Names)
{
    /// <summary>Most crossings hold no row, so they may outnumber the limit on levels this many times.</summary>
    private const int CrossingsPerLevel = 100;

    public static RiskClasses Of(IReadOnlyList<Factor> factors, RatingData data, string field, Calculation calculation)
    {
        Require.That(factors.Count > 0, field, "name the columns that make the classes");
        var oneClass = RowCodes.Build(data.Rows, largestCode: 0, calculation, (_, codes) => codes.Clear());
        var classes = new RiskClasses(oneClass, [""]);
        foreach (var coded in CodedFactor.Code(factors, data, calculation, field))
        {
            var categories = coded.Categories
                ?? throw new InputException(field, $"'{coded.Factor.Column}' is a numeric factor, and has no levels");
            long crossings = (long)classes.Names.Length * categories.Labels.Length;
            if (crossings > CrossingsPerLevel * calculation.Limits.Levels)
                throw Limits.Exceeded(
                    field,
                    "crossing the columns makes more classes",
                    calculation.Limits.Levels,
                    nameof(Limits.Levels)
                );
            classes = classes.CrossedWith(categories, calculation);
        }

        return classes;
    }

    private RiskClasses CrossedWith(Categories categories, Calculation calculation)
    {
        int levels = categories.Labels.Length;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int CrossingOf(int row) => ClassOfRow[row] * levels + categories[row];

        var holdsRow = new bool[Names.Length * levels];
        for (int row = 0; row < ClassOfRow.Count; row++)
            holdsRow[CrossingOf(row)] = true;

        var classOfCrossing = new int[holdsRow.Length];
        List<string> names = [];
        for (int crossing = 0; crossing < holdsRow.Length; crossing++)
        {
            if (!holdsRow[crossing])
                continue;
            string earlier = Names[crossing / levels];
            string label = categories.Labels[crossing % levels];
            classOfCrossing[crossing] = names.Count;
            names.Add(earlier.Length > 0 ? $"{earlier} / {label}" : label);
        }

        var classOfRow = RowCodes.Build(ClassOfRow.Count, names.Count - 1, calculation, (firstRow, codes) =>
        {
            for (int i = 0; i < codes.Length; i++)
                codes[i] = classOfCrossing[CrossingOf(firstRow + i)];
        });
        return new RiskClasses(classOfRow, [.. names]);
    }
}
