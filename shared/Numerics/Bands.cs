namespace Ratewright.Numerics;

/// <summary>Bands of a number: breaks [a, b] make x &lt; a, a ≤ x &lt; b and x ≥ b.</summary>
public sealed class Bands
{
    private readonly double[] _breaks;

    /// <exception cref="InputException">The breaks are missing or do not rise.</exception>
    public Bands(IEnumerable<double> breaks)
    {
        _breaks = [.. breaks.Select(bound => Require.Finite(bound, "breaks"))];
        Require.That(_breaks.Length > 0, "breaks", "give at least one");
        Require.That(
            _breaks.Zip(_breaks.Skip(1)).All(pair => pair.First < pair.Second),
            "breaks",
            "must rise strictly"
        );
        Labels =
        [
            $"< {_breaks[0]}",
            .. _breaks.Zip(_breaks.Skip(1), (low, high) => $"[{low}, {high})"),
            $">= {_breaks[^1]}",
        ];
    }

    public IReadOnlyList<string> Labels { get; }

    public int IndexOf(double value)
    {
        int found = Array.BinarySearch(_breaks, value);
        return found >= 0 ? found + 1 : ~found;
    }
}
