using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>Rows that share a claim count and an exposure.</summary>
/// <param name="IsOpen">The count means that many or more.</param>
public readonly record struct CountCell(int Claims, double Exposure, double Rows, bool IsOpen = false);

/// <summary>Claim counts with their exposures, condensed so that a likelihood costs far less than a pass over the rows.</summary>
public sealed class CountSample
{
    // Exposures that share their exponent and first 7 bits are within 0.8% of each other.
    private const int BinShift = 52 - 7;

    private CountSample(CountCell[] cells, double rows, double exposure, double claims) =>
        (Cells, Rows, Exposure, Claims) = (cells, rows, exposure, claims);

    public IReadOnlyList<CountCell> Cells { get; }

    public double Rows { get; }

    public double Exposure { get; }

    /// <summary>The claims; an open class counts at its lower bound.</summary>
    public double Claims { get; }

    /// <param name="counts">counts[k] vehicles had k claims.</param>
    /// <exception cref="InputException">The table is empty, or a count is negative or fractional.</exception>
    public static CountSample OfTable(IReadOnlyList<double> counts, bool lastIsOpen = false, double years = 1)
    {
        Require.Positive(years, "years");
        Require.That(counts.Count <= 1_000, "counts", "a table has at most 1,000 classes");
        CountCell[] cells =
        [
            .. counts
                .Select(
                    (rows, k) =>
                        new CountCell(
                            k,
                            years,
                            Require.Count(rows, $"counts[{k}]"),
                            lastIsOpen && k == counts.Count - 1
                        )
                )
                .Where(cell => cell.Rows > 0),
        ];
        Require.That(cells.Length > 0, "counts", "the table is empty");
        Require.That(
            cells.Any(cell => !cell.IsOpen),
            "counts",
            "every vehicle is in the open class, so no frequency can be estimated"
        );
        double total = cells.Sum(cell => cell.Rows);
        return new CountSample(cells, total, total * years, cells.Sum(cell => cell.Claims * cell.Rows));
    }

    /// <summary>Condenses rows. Those without exposure are ignored.</summary>
    /// <remarks>
    /// Rows of one count and nearly one exposure become the two-point Gauss rule of their exposures. It keeps three moments,
    /// so a log-likelihood changes by about 1e-12 of itself, and not at all where a bin holds one or two distinct exposures.
    /// </remarks>
    /// <param name="exposure">Years, or claims expected a priori.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountSample OfRows(ReadOnlySpan<int> claims, ReadOnlySpan<double> exposure)
    {
        var bins = new Dictionary<long, Bin>();
        var recent = new Bin?[4096];
        for (int row = 0; row < claims.Length; row++)
        {
            if (!(exposure[row] > 0))
                continue;
            long key = ((long)claims[row] << 32) | (BitConverter.DoubleToInt64Bits(exposure[row]) >> BinShift);
            ref var bin = ref recent[(key + claims[row] * 1361L) & 4095];
            if (bin?.Key != key && !bins.TryGetValue(key, out bin))
                bins[key] = bin = new Bin(key, exposure[row]);
            bin!.Add(exposure[row]);
        }

        CountCell[] cells = [.. bins.Values.OrderBy(bin => bin.Key).SelectMany(bin => bin.Cells())];
        return new CountSample(
            cells,
            bins.Values.Sum(bin => bin.Rows),
            cells.Sum(cell => cell.Exposure * cell.Rows),
            bins.Values.Sum(bin => bin.Rows * bin.Claims)
        );
    }

    /// <summary>The log-likelihood, constants included, of a law whose mean is frequency × exposure.</summary>
    public double LogLikelihood(MixingLaw law, double frequency)
    {
        double sum = 0;
        foreach (var cell in (CountCell[])Cells)
        {
            double mean = frequency * cell.Exposure;
            sum +=
                cell.Rows
                * (
                    cell.IsOpen
                        ? Math.Log(law.Tail(cell.Claims, mean).Probability)
                        : law.LogProbability(cell.Claims, mean)
                );
        }

        return sum;
    }

    private sealed class Bin(long key, double origin)
    {
        private double _first,
            _second,
            _third;

        public long Key => key;

        public int Claims => (int)(key >> 32);

        public double Rows { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double exposure)
        {
            double d = exposure - origin;
            Rows++;
            _first += d;
            _second += d * d;
            _third += d * d * d;
        }

        public CountCell[] Cells()
        {
            double shift = _first / Rows,
                mean = origin + shift,
                variance = _second / Rows - shift * shift;
            if (variance <= 1e-18 * mean * mean)
                return [new(Claims, mean, Rows)];
            double lean = (_third / Rows - 3 * shift * variance - shift * shift * shift) / (2 * variance);
            double reach = Math.Sqrt(lean * lean + variance),
                lowerShare = (lean + reach) / (2 * reach);
            return
            [
                new(Claims, mean + lean - reach, Rows * lowerShare),
                new(Claims, mean + lean + reach, Rows * (1 - lowerShare)),
            ];
        }
    }
}
