namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>How much more the observations vary than their family says. Evidence is worth that much less.</summary>
internal sealed class DispersionEstimator
{
    // Counts keep a dispersion of 1 unless their estimate is this many standard errors above it.
    private const double ClearExcess = 3;

    // An automatic model takes the estimate by degrees, from this many standard errors before that to as many after.
    private const double Transition = 1;

    // With fewer rows for each cell of the largest pair, an interaction would pass for dispersion.
    private const int LeastRowsPerCell = 5;

    // And with one row for each level of a factor, so would that factor's own effect.
    private const double OneRowPerLevel = 1.2;
    private const double TwoRowsPerLevel = 1.8;

    // Unless a row has few claims, as a single policy has: an interaction then adds little to its variance.
    // An automatic model takes the estimate by degrees between these numbers of rows for each claim.
    private const double RowsPerClaimOfCells = 0.5;
    private const double RowsPerClaimOfPolicies = 2;

    private readonly bool _isOfCounts;
    private readonly bool _isAutomatic;
    private readonly double _claims;
    private readonly double _dispersionOfExponentialClaims;

    // From 0 to 1: how far the overdispersion of counts can be told from a real effect.
    private readonly double _distinctness;

    public DispersionEstimator(ComponentProblem problem)
    {
        _isOfCounts = problem.Family.IsOfCounts;
        _isAutomatic = problem.IsAutomatic;
        _claims = problem.Frame.Claims(problem.Peril).Sum();
        var sizes = problem.Factors.Select(factor => TableRows.Coarse(problem.Frame.ScaleOf(factor)).Count);
        int largestPair = sizes.OrderDescending().Take(2).Aggregate(1, (cells, size) => cells * size);
        int rows = problem.Observations.Count;
        double besidePairs = rows >= LeastRowsPerCell * largestPair ? 1 : 0;

        // A Poisson number of exponential claims has twice the relative variance of its count.
        _dispersionOfExponentialClaims =
            problem.Response == Response.PurePremium ? 2 * problem.InformationPerClaim() : 1;
        if (!_isAutomatic)
        {
            _distinctness = besidePairs;
            return;
        }

        int mostLevels = problem
            .Factors.Select(factor => problem.Frame.ScaleOf(factor).Years.Length)
            .DefaultIfEmpty(1)
            .Max();
        double besideLevels = Evidences.Ramp((double)rows / mostLevels, OneRowPerLevel, TwoRowsPerLevel);
        double asPolicies = Evidences.Ramp(rows / _claims, RowsPerClaimOfCells, RowsPerClaimOfPolicies);
        _distinctness = Math.Max(besidePairs * besideLevels, asPolicies);

        bool areFew = rows < LeastRowsPerCell * Math.Max(largestPair, mostLevels);
        bool areTotals = rows < RowsPerClaimOfCells * _claims;
        if (areFew && areTotals)
            AtFirst = _dispersionOfExponentialClaims;
    }

    /// <summary>
    /// For a small table of totals, the dispersion to hold until the effects are fitted, since an estimate would
    /// take them for noise and keep them from growing. Null for other data.
    /// </summary>
    public double? AtFirst { get; }

    /// <summary>Counts take any estimate above 1, however uncertain it is.</summary>
    public bool TakesAnyExcess { get; init; }

    /// <summary>No estimate for amounts is below this.</summary>
    public double Least { get; init; }

    /// <param name="parameters">Those fitted so far.</param>
    public double Estimate(WorkingRows rows, double parameters)
    {
        var (squaredSlopes, information) = rows.Residuals();
        double freedom = Math.Max(0, rows.Count - parameters);
        double unfitted = information * freedom / rows.Count;

        // One more observation of the usual spread keeps the estimate sound where hardly any freedom is left.
        double oneMore = information / Math.Min(rows.Count, _claims);
        double estimate = (squaredSlopes + oneMore * _dispersionOfExponentialClaims) / (unfitted + oneMore);
        return _isOfCounts ? double.Lerp(1, OfCounts(estimate, freedom), _distinctness) : Math.Max(Least, estimate);
    }

    private double OfCounts(double estimate, double freedom)
    {
        if (TakesAnyExcess)
            return Math.Max(1, estimate);

        double standardError = Math.Sqrt(2 / Math.Max(1, freedom) + 1 / _claims);
        double excess = (estimate - 1) / standardError;
        if (_isAutomatic)
            return double.Lerp(1, estimate, Evidences.Ramp(excess, ClearExcess - Transition, ClearExcess + Transition));
        return excess > ClearExcess ? estimate : 1;
    }
}
