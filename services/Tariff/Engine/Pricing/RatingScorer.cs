using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Applies a rating to every row of a portfolio, reading each distinct cell as a quote would.</summary>
internal sealed class RatingScorer(Rating rating, RatingData data, Calculation calculation)
{
    private readonly (int[] Codes, (int Level, double Number)[] Cells, int Levels)[] _factors =
    [
        .. rating.Factors.Select(rated =>
        {
            var reader = new FactorReader(rated);
            var column = data.Column(reader.Column);
            return (
                column.Codes,
                reader.TakesNumber
                    ? Array.ConvertAll(column.RequireNumbers(), value => reader.Read(value, calculation))
                    : Array.ConvertAll(column.RequireLevels(), level => reader.Read(level, calculation)),
                reader.Cells
            );
        }),
    ];

    public double[] Rates(Component component) => Rates([component], null);

    /// <summary>The product of components by row, multiplied into <paramref name="product"/> if there is one.</summary>
    public double[] Rates(IEnumerable<Component> components, double[]? product)
    {
        if (product is null)
            Array.Fill(product = GC.AllocateUninitializedArray<double>(data.Rows), 1);
        foreach (var component in components)
        {
            var terms = component
                .Terms.Select(term => (rating.Locate(term), term.Table.Coefficients.ToArray()))
                .ToArray();
            calculation.ForRows(data.Rows, (from, to) => Multiply(component, terms, product.AsSpan(from..to), from));
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(
        Component component,
        (int[] Places, double[] Coefficients)[] terms,
        Span<double> product,
        int firstRow
    )
    {
        const int Block = 1024;
        Span<double> buffer = stackalloc double[Block];
        for (int start = 0; start < product.Length; start += Block)
        {
            var eta = buffer[..Math.Min(Block, product.Length - start)];
            eta.Fill(component.Intercept);
            foreach (var (places, coefficients) in terms)
            {
                var (first, second) = (_factors[places[0]], _factors[places[^1]]);
                for (int i = 0, row = firstRow + start; i < eta.Length; i++, row++)
                {
                    var (level, number) = first.Cells[first.Codes[row]];
                    if (places.Length == 2)
                        (level, number) = (
                            level * second.Levels + second.Cells[second.Codes[row]].Level,
                            number * second.Cells[second.Codes[row]].Number
                        );
                    eta[i] += coefficients[level] * number;
                }
            }

            for (int i = 0; i < eta.Length; i++)
                product[start + i] *= component.Rate(eta[i]);
        }
    }
}
