using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>Rows that share a claim count and an exposure.</summary>
/// <param name="IsOpen">The count means that many or more.</param>
public readonly record struct CountCell(int Claims, double Exposure, double Rows, bool IsOpen = false);

/// <summary>
/// Claim counts with their exposures, condensed so that a likelihood costs far less than a pass over the rows.
/// </summary>
public sealed class CountSample
{
    private const int MostTableClasses = 1_000;

    // Exposures that share their exponent and the first 7 of their 52 bits are within 0.8% of each other.
    private const int BinShift = 52 - 7;

    // Those that share the first bit are within half of each other.
    private const int CoarseBinShift = 52 - 1;

    // A sample of so few cells is quick enough as it is.
    private const int FewCells = 64;

    // Bins met lately are found in an array, which is far quicker than the dictionary. The stride sets counts apart.
    private const int RecentBins = 4096;
    private const long ClaimsStride = 1361;

    private readonly CountCell[] _cells;

    private CountSample(CountCell[] cells, double rows, double exposure, double claims)
    {
        _cells = cells;
        Rows = rows;
        Exposure = exposure;
        Claims = claims;
    }

    public IReadOnlyList<CountCell> Cells => _cells;

    public double Rows { get; }

    public double Exposure { get; }

    /// <summary>The claims; an open class counts at its lower bound.</summary>
    public double Claims { get; }

    /// <param name="counts">counts[k] vehicles had k claims.</param>
    /// <exception cref="InputException">The table is empty, or a count is negative or fractional.</exception>
    public static CountSample OfTable(IReadOnlyList<double> counts, bool lastIsOpen = false, double years = 1)
    {
        Require.Positive(years, "years");
        Require.That(counts.Count <= MostTableClasses, "counts", $"a table has at most {MostTableClasses:N0} classes");
        List<CountCell> cells = [];
        for (int claims = 0; claims < counts.Count; claims++)
        {
            double vehicles = Require.Count(counts[claims], $"counts[{claims}]");
            bool isOpen = lastIsOpen && claims == counts.Count - 1;
            if (vehicles > 0)
                cells.Add(new CountCell(claims, years, vehicles, isOpen));
        }

        Require.That(cells.Count > 0, "counts", "the table is empty");
        Require.That(
            cells.Any(cell => !cell.IsOpen),
            "counts",
            "every vehicle is in the open class, so no frequency can be estimated"
        );
        double rows = cells.Sum(cell => cell.Rows);
        return new CountSample([.. cells], rows, rows * years, cells.Sum(cell => cell.Claims * cell.Rows));
    }

    /// <summary>Condenses rows. Those without exposure are ignored.</summary>
    /// <remarks>
    /// Rows of one count and nearly one exposure become the two-point Gauss rule of their exposures. It keeps three
    /// moments, so a log-likelihood changes by about 1e-12 of itself, and not at all where a bin holds one or two
    /// distinct exposures.
    /// </remarks>
    /// <param name="exposure">Years, or claims expected a priori.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CountSample OfRows(ReadOnlySpan<int> claims, ReadOnlySpan<double> exposure)
    {
        var sample = new Builder();
        for (int row = 0; row < claims.Length; row++)
            sample.Add(claims[row], exposure[row]);
        return sample.Build();
    }

    /// <summary>The log-likelihood, constants included, of a distribution whose mean is frequency × exposure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(MixingLaw law, double frequency)
    {
        double sum = 0;
        foreach (var cell in _cells)
        {
            double mean = frequency * cell.Exposure;
            double logChance = cell.IsOpen
                ? Math.Log(law.Tail(cell.Claims, mean).Probability)
                : law.LogProbability(cell.Claims, mean);
            sum += cell.Rows * logChance;
        }

        return sum;
    }

    /// <summary>The same rows in far wider bins: enough to see where a likelihood peaks, though not how high.</summary>
    internal CountSample Coarsened()
    {
        bool hasOneExposure = Array.TrueForAll(_cells, cell => cell.Exposure == _cells[0].Exposure);
        if (_cells.Length <= FewCells || hasOneExposure)
            return this;

        static long KeyOf(CountCell cell) =>
            ((long)cell.Claims << 32) | (BitConverter.DoubleToInt64Bits(cell.Exposure) >> CoarseBinShift);

        List<CountCell> cells = [];
        foreach (var alike in _cells.GroupBy(KeyOf))
        {
            var bin = new Bin(alike.Key, alike.First().Exposure);
            foreach (var cell in alike)
                bin.Add(cell.Exposure, cell.Rows);
            cells.AddRange(bin.Cells());
        }

        return new CountSample([.. cells], Rows, Exposure, Claims);
    }

    /// <summary>
    /// Condenses rows as <see cref="OfRows"/> does, one by one, so that they need not be copied out first.
    /// </summary>
    public sealed class Builder
    {
        private readonly Dictionary<long, Bin> _bins = [];
        private readonly Bin?[] _recent = new Bin?[RecentBins];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int claims, double exposure)
        {
            if (!(exposure > 0))
                return;
            long exposureBin = BitConverter.DoubleToInt64Bits(exposure) >> BinShift;
            long key = ((long)claims << 32) | exposureBin;
            ref var bin = ref _recent[(key + claims * ClaimsStride) & (RecentBins - 1)];
            if (bin?.Key != key && !_bins.TryGetValue(key, out bin))
            {
                bin = new Bin(key, exposure);
                _bins[key] = bin;
            }

            bin!.Add(exposure, rows: 1);
        }

        public CountSample Build()
        {
            CountCell[] cells = [.. _bins.Values.OrderBy(bin => bin.Key).SelectMany(bin => bin.Cells())];
            return new CountSample(
                cells,
                rows: _bins.Values.Sum(bin => bin.Rows),
                exposure: cells.Sum(cell => cell.Exposure * cell.Rows),
                claims: _bins.Values.Sum(bin => bin.Rows * bin.Claims)
            );
        }
    }

    /// <summary>Rows of one count and nearly one exposure.</summary>
    /// <param name="origin">
    /// The first row's exposure. Powers are summed about it, so that they keep their digits.
    /// </param>
    private sealed class Bin(long key, double origin)
    {
        // Below this squared coefficient of variation, the exposures are one.
        private const double LeastSpread = 1e-18;

        private double _sum;
        private double _sumOfSquares;
        private double _sumOfCubes;

        public long Key => key;

        public int Claims => (int)(key >> 32);

        public double Rows { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double exposure, double rows)
        {
            double gap = exposure - origin;
            Rows += rows;
            _sum += rows * gap;
            _sumOfSquares += rows * gap * gap;
            _sumOfCubes += rows * gap * gap * gap;
        }

        /// <summary>The two exposures, with their rows, that have the bin's mean, variance and third moment.</summary>
        public CountCell[] Cells()
        {
            double shift = _sum / Rows;
            double mean = origin + shift;
            double variance = _sumOfSquares / Rows - shift * shift;
            if (variance <= LeastSpread * mean * mean)
                return [new(Claims, mean, Rows)];

            // The two points lie at the same reach on either side of mean + lean.
            double thirdMoment = _sumOfCubes / Rows - 3 * shift * variance - shift * shift * shift;
            double lean = thirdMoment / (2 * variance);
            double reach = Math.Sqrt(lean * lean + variance);
            double lowerShare = (lean + reach) / (2 * reach);
            return
            [
                new(Claims, mean + lean - reach, Rows * lowerShare),
                new(Claims, mean + lean + reach, Rows * (1 - lowerShare)),
            ];
        }
    }
}
