namespace Ratewright.Numerics;

/// <summary>
/// Finds the peaks of a count distribution's likelihood, by profiling it over the whole range of Var Θ on a coarsened
/// sample.
/// </summary>
internal sealed class MixingSurvey
{
    // In ln Var Θ. A row's share of the profile rises and falls over several units of it.
    private const double Spacing = 1;

    // If the profile still rises here, the climb from its end goes on.
    private const double HighestVariance = 1e3;

    // The profile starts at this share of the smallest variance that the data could tell from none.
    private const double LowestShareOfError = 0.1;

    // Almost every driver is then on the floor, and a rare few are far above it.
    private const double HighestFloorShare = 0.995;

    // A row that expects this many claims is a fleet, whose own frequency the data fix well.
    private const double FleetClaims = 30;
    private const int MostFleets = 3;

    private const int MostPeaks = 3;
    private const double Tolerance = 1e-6;

    private readonly MixingSearch _search;
    private readonly double _frequency;
    private readonly double _lowestVariance;
    private readonly double[] _floorShares;

    /// <param name="knownFrequency">Null to take the best frequency at each variance.</param>
    public MixingSurvey(CountSample sample, double? knownFrequency, Calculation calculation)
    {
        _search = new MixingSearch(sample.Coarsened(), knownFrequency, calculation);
        _frequency = knownFrequency ?? sample.Claims / sample.Exposure;

        // Under Poisson, an estimate of Var Θ has the standard error √(2 / Σ mean²).
        double squaredMeans = sample.Cells.Sum(cell => cell.Rows * Math.Pow(_frequency * cell.Exposure, 2));
        _lowestVariance = LowestShareOfError * Math.Min(1, Math.Sqrt(2 / squaredMeans));

        // A fleet that sits on Delaporte's floor makes a narrow peak there.
        var fleets = sample.Cells.Where(cell => _frequency * cell.Exposure >= FleetClaims);
        var fleetFloors = fleets
            .OrderByDescending(fleet => fleet.Exposure)
            .Select(fleet => fleet.Claims / (_frequency * fleet.Exposure))
            .Where(share => share is > 0 and < HighestFloorShare);
        _floorShares = [.. FloorShares, HighestFloorShare, .. fleetFloors.Take(MostFleets)];
    }

    /// <summary>Where Delaporte's likelihood is profiled.</summary>
    public static IReadOnlyList<double> FloorShares { get; } = [0.02, 0.25, 0.5, 0.75, 0.95];

    /// <summary>The highest few, each climbed on the coarse sample.</summary>
    public IEnumerable<MixingFit> Peaks(CountLaw law)
    {
        double[] floors = law == CountLaw.Delaporte ? _floorShares : [0];
        var tops = floors.SelectMany(floor => Tops(Profile(law, floor)));
        var highest = tops.OrderByDescending(top => top.LogLikelihood).Take(MostPeaks);
        return highest.Select(top => _search.From(top, Tolerance).Fit);
    }

    /// <summary>
    /// The first point is none: from there the profile rises to the Poisson boundary, which is fitted apart.
    /// </summary>
    private static IEnumerable<MixingFit> Tops(List<MixingFit> profile)
    {
        for (int point = 1; point < profile.Count; point++)
        {
            double height = profile[point].LogLikelihood;
            bool risesToIt = height > profile[point - 1].LogLikelihood;
            bool fallsAfterIt = point == profile.Count - 1 || height >= profile[point + 1].LogLikelihood;
            if (risesToIt && fallsAfterIt)
                yield return profile[point];
        }
    }

    private List<MixingFit> Profile(CountLaw law, double floorShare)
    {
        List<MixingFit> profile = [];
        double frequency = _frequency;
        for (double log = Math.Log(_lowestVariance); log < Math.Log(HighestVariance); log += Spacing)
        {
            var mixing = MixingSearch.LawOf(law, logSpread: -log, floorShare);
            profile.Add(_search.OverFrequency(mixing, frequency, MixingSearch.Rough).Fit);
            frequency = profile[^1].Frequency;
        }

        return profile;
    }
}
