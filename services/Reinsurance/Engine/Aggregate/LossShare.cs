namespace Ratewright.Reinsurance.Engine;

/// <summary>A share of the part of a loss between two amounts; the upper one may be infinite.</summary>
internal readonly record struct Slice(double From, double To, double Share);

/// <summary>
/// The distribution of what one party pays of a loss: Y, the sum of its slices. That covers a layer, and what layers
/// leave.
/// </summary>
internal sealed class LossShare
{
    /// <summary>The relative error of <see cref="SecondMoment"/>, at most.</summary>
    public const double SecondMomentError = 3e-6;

    private const double CellGrowth = 0.003;
    private const double SmallestShare = 1e-12;

    private readonly Severity _severity;
    private readonly Piece[] _pieces;
    private double? _secondMoment;

    /// <param name="slices">In rising order, without overlap.</param>
    public LossShare(Severity severity, IEnumerable<Slice> slices)
        : this(
            severity,
            slices
                .Where(slice => slice.Share > SmallestShare)
                .Select(slice => new Piece(slice.From, slice.Share, slice.Share * (slice.To - slice.From)))
        ) { }

    private LossShare(Severity severity, IEnumerable<Piece> pieces)
    {
        _severity = severity;
        _pieces = [.. pieces.Where(piece => piece.Paid > 0)];
        Mean = Layer(0, double.PositiveInfinity);
        Maximum = InverseSurvival(0);
        Reached = Survival(0);
    }

    public double Mean { get; }

    public double Maximum { get; }

    /// <summary>P(Y &gt; 0).</summary>
    public double Reached { get; }

    /// <summary>E Y²; possibly infinite.</summary>
    public double SecondMoment => _secondMoment ??= IntegrateSquare();

    /// <summary>The distribution of min(Y, cap).</summary>
    public LossShare CappedAt(double cap) => cap >= Maximum ? this : new(_severity, Between(0, cap));

    /// <summary>The distribution of (Y − amount)+.</summary>
    public LossShare Above(double amount) => new(_severity, Between(amount, Maximum));

    public double InverseSurvival(double probability)
    {
        double loss = _severity.InverseSurvival(Math.Min(probability, 1));
        return _pieces.Sum(piece => Math.Clamp(piece.Share * (loss - piece.From), 0, piece.Paid));
    }

    public double Survival(double amount)
    {
        foreach (var piece in _pieces)
        {
            if (amount < piece.Paid)
                return _severity.Survival(piece.From + amount / piece.Share);
            amount -= piece.Paid;
        }

        return 0;
    }

    /// <summary>The integral of Y's survival function.</summary>
    public double Layer(double from, double to)
    {
        double sum = 0;
        double start = 0;
        foreach (var piece in _pieces)
        {
            if (piece.Part(from - start, to - start) is { Paid: > 0 } part)
                sum += MeanOf(part);
            start += piece.Paid;
        }

        return sum;
    }

    private IEnumerable<Piece> Between(double from, double to)
    {
        double start = 0;
        foreach (var piece in _pieces)
        {
            yield return piece.Part(from - start, to - start);
            start += piece.Paid;
        }
    }

    // Far from zero, a thin piece's ends are rounded. Its mean height is still right, and its width is known.
    private double MeanOf(Piece piece)
    {
        double to = piece.From + piece.Paid / piece.Share;
        if (double.IsInfinity(to))
            return piece.Share * _severity.Layer(piece.From, to);
        double height = to > piece.From ? _severity.Layer(piece.From, to) / (to - piece.From) : _severity.Survival(to);
        return piece.Paid * height;
    }

    /// <summary>
    /// ∫ 2y·S(y) dy on cells that widen as they go, with the distribution's own formula for an unlimited end.
    /// </summary>
    private double IntegrateSquare()
    {
        if (Reached == 0 || Mean == 0)
            return 0;

        double sum = 0;
        double end = Maximum;
        if (double.IsInfinity(end))
        {
            var last = _pieces[^1];
            end = _pieces.SkipLast(1).Sum(piece => piece.Paid);
            sum = last.Share * last.Share * _severity.SquaredExcess(last.From);
            if (end == 0)
                return sum;
            sum += 2 * end * MeanOf(last);
        }

        double narrowest = Math.Max(double.Epsilon, 1e-3 * Layer(0, end) / Reached);
        for (double from = 0; from < end; )
        {
            double to = Math.Min(end, from + Math.Max(narrowest, CellGrowth * from));
            sum += (from + to) * Layer(from, to);
            from = to;
        }

        return sum;
    }

    /// <summary>
    /// A share of what a loss has above <paramref name="From"/>, up to a payment of <paramref name="Paid"/>.
    /// </summary>
    private readonly record struct Piece(double From, double Share, double Paid)
    {
        /// <summary>
        /// The part between two of its own payments. Its <see cref="Paid"/> is not above 0 if there is none.
        /// </summary>
        public Piece Part(double from, double to)
        {
            double skipped = Math.Max(0, from);
            return new Piece(From + skipped / Share, Share, Math.Min(to, Paid) - skipped);
        }
    }
}
