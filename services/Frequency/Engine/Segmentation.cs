using System.Runtime.CompilerServices;

namespace Ratewright.Frequency.Engine;

/// <summary>A portfolio's rows split by the levels, or bands, of one column.</summary>
public sealed class Segmentation
{
    private readonly Column _column;
    private readonly string[] _segmentOfCode;

    /// <param name="breaks">Empty for a categorical column. Missing numbers make a segment of their own.</param>
    public Segmentation(Column column, IReadOnlyList<double> breaks)
    {
        _column = column;
        if (breaks.Count == 0)
        {
            _segmentOfCode = column.RequireLevels();
            Names = [.. _segmentOfCode.Distinct()];
            return;
        }

        var bands = new Bands(breaks);
        string SegmentOf(double number) =>
            double.IsNaN(number) ? TableAxis.MissingLabel : bands.Labels[bands.IndexOf(number)];

        _segmentOfCode = Array.ConvertAll(column.RequireNumbers(), SegmentOf);
        Names = [.. bands.Labels.Append(TableAxis.MissingLabel).Intersect(_segmentOfCode)];
    }

    /// <summary>The segments that hold a row.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <exception cref="InputException">There is no such segment.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CountSample Sample(string segment, int[] claims, double[] exposure)
    {
        bool[] inside = [.. _segmentOfCode.Select(name => Level.Equality.Equals(name, Level.Of(segment)))];
        Require.That(inside.Contains(true), "segment", $"'{_column.Name}' has no segment '{segment}'");
        var sample = new CountSample.Builder();
        Span<int> buffer = stackalloc int[RowCodes.BlockRows];
        for (int from = 0; from < claims.Length; from += buffer.Length)
        {
            var codes = _column.RowCodes.Read(from, buffer);
            for (int i = 0; i < codes.Length; i++)
            {
                if (inside[codes[i]])
                    sample.Add(claims[from + i], exposure[from + i]);
            }
        }

        return sample.Build();
    }
}
