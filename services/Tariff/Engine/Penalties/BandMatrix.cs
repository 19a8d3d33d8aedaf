namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A symmetric matrix with two bands beside its diagonal, or its factors L·D·Lᵀ. Math.NET has no band solver.
/// </summary>
internal sealed class BandMatrix
{
    // Entry i of each is (i, i), (i + 1, i) and (i + 2, i). The factors hold D, and L's two bands.
    private readonly double[] _diagonal;
    private readonly double[] _first;
    private readonly double[] _second;

    public BandMatrix(double[] diagonal)
        : this(diagonal, new double[diagonal.Length], new double[diagonal.Length]) { }

    private BandMatrix(double[] diagonal, double[] first, double[] second)
    {
        _diagonal = [.. diagonal];
        _first = [.. first];
        _second = [.. second];
    }

    private int Size => _diagonal.Length;

    public BandMatrix Copy() => new(_diagonal, _first, _second);

    /// <summary>
    /// Adds weight × (c·x)² to the quadratic form, where c has two or three entries from <paramref name="start"/> on.
    /// </summary>
    public void AddSquare(int start, ReadOnlySpan<double> entries, double weight)
    {
        for (int i = 0; i < entries.Length; i++)
        {
            _diagonal[start + i] += weight * entries[i] * entries[i];
            if (i + 1 < entries.Length)
                _first[start + i] += weight * entries[i] * entries[i + 1];
            if (i + 2 < entries.Length)
                _second[start + i] += weight * entries[i] * entries[i + 2];
        }
    }

    public BandMatrix Factorised()
    {
        var factors = Copy();
        var (diagonal, first, second) = (factors._diagonal, factors._first, factors._second);
        for (int i = 0; i < Size; i++)
        {
            if (i + 1 < Size)
            {
                diagonal[i + 1] -= first[i] * first[i] / diagonal[i];
                first[i + 1] -= first[i] * second[i] / diagonal[i];
            }

            if (i + 2 < Size)
                diagonal[i + 2] -= second[i] * second[i] / diagonal[i];
            first[i] /= diagonal[i];
            second[i] /= diagonal[i];
        }

        return factors;
    }

    /// <summary>Of the matrix that these are the factors of.</summary>
    public double LogDeterminant() => _diagonal.Sum(Math.Log);

    /// <summary>The inverse of the matrix that these are the factors of, times a vector.</summary>
    public double[] Solve(double[] right)
    {
        // Two spare entries save the tests at the ends.
        double[] x = [.. right, 0, 0];
        for (int i = 0; i < Size; i++)
        {
            x[i + 1] -= _first[i] * x[i];
            x[i + 2] -= _second[i] * x[i];
        }

        for (int i = Size - 1; i >= 0; i--)
            x[i] = x[i] / _diagonal[i] - _first[i] * x[i + 1] - _second[i] * x[i + 2];
        return x[..Size];
    }

    /// <summary>The diagonal of that inverse, by Takahashi's recurrence from the last entry back.</summary>
    public double[] InverseDiagonal()
    {
        var diagonal = new double[Size + 2];
        var beside = new double[Size + 1];
        for (int i = Size - 1; i >= 0; i--)
        {
            double twoApart = -_first[i] * beside[i + 1] - _second[i] * diagonal[i + 2];
            beside[i] = -_first[i] * diagonal[i + 1] - _second[i] * beside[i + 1];
            diagonal[i] = 1 / _diagonal[i] - _first[i] * beside[i] - _second[i] * twoApart;
        }

        return diagonal[..Size];
    }
}
