namespace Ratewright.BonusMalus.Engine;

/// <summary>Bonus-malus scales ranked by how near a driver's level comes to the driver's risk factor Θ.</summary>
/// <param name="Frequency">The drivers' mean accidents per year.</param>
/// <param name="Shape">The gamma shape of Θ.</param>
/// <param name="BasePremium">The premium at level 1, which is also the mean premium.</param>
/// <param name="Candidates">Smallest error first.</param>
public sealed record ScaleDesign(
    double Frequency,
    double Shape,
    double? BasePremium,
    double LapseRate,
    IReadOnlyList<ScaleCandidate> Candidates
)
{
    /// <summary>Var Θ, the error when every driver pays the same.</summary>
    public double ErrorWithoutScale => 1 / Shape;

    /// <summary>Gives each candidate its best balanced levels, and ranks them.</summary>
    /// <param name="hunger">Null if every accident is reported.</param>
    /// <exception cref="InputException">
    /// A setting is out of range, or the population lacks a shape or, for hunger, a premium.
    /// </exception>
    public static ScaleDesign Search(
        DesignSettings settings,
        Population population,
        DesignHunger? hunger,
        Calculation calculation
    )
    {
        var layouts = InputException.Within("design", settings.Checked).Candidates();
        Population.CheckFrequency(population.Frequency);
        double shape = population.Shape
            ?? throw new InputException("shape", "is needed: a scale can only be designed for drivers who differ");
        double? premium = population.BasePremium is { } given
            ? Require.Positive(given, "base_premium")
            : population.PurePremium;
        Require.That(
            hunger is not null || settings.MaxUnreported is null,
            "design.max_unreported",
            "needs hunger, since without it every accident is reported"
        );

        var honest = new HonestDesigner(settings, population.Frequency, DriverKind.OfGamma(shape));
        CheckWork(settings, hunger, calculation);
        HungerDesigner? hungry = null;
        if (hunger is not null)
        {
            Require.That(premium is not null, "base_premium", "is needed without a portfolio's pure premium");
            HungerProblem.CheckInterest(hunger.Interest);
            hungry = new HungerDesigner(settings, population.Frequency, shape, new Incentives(hunger, premium.Value));
        }

        var candidates = new ScaleCandidate[layouts.Length];
        var trials = Array.ConvertAll(layouts, _ => calculation.Aside());
        calculation.For(layouts.Length, index =>
        {
            var naive = honest.Design(layouts[index].Classes, layouts[index].Up, trials[index]);
            candidates[index] = hungry?.Design(naive, trials[index]) ?? naive.Describe(settings);
        });
        foreach (var trial in trials)
            calculation.WarnOfAll(trial.Warnings);
        return new ScaleDesign(population.Frequency, shape, premium, settings.LapseRate, Rank(candidates));
    }

    /// <summary>Estimates a whole search before it starts, even one whose candidates are run apart.</summary>
    /// <exception cref="InputException">It is past the limit on work.</exception>
    public static void CheckWork(DesignSettings settings, DesignHunger? hunger, Calculation calculation)
    {
        double WorkOf(int classes) =>
            hunger is null ? HonestDesigner.Work(classes, settings) : HungerDesigner.Work(classes, settings);

        // A candidate that is out of range is refused for that, by its own search.
        var possible = settings with
        {
            Classes =
            [
                .. settings.Classes.Where(classes => classes is >= 2 and <= DesignSettings.MostClasses).Distinct(),
            ],
            Up = [.. settings.Up.Where(up => up is >= 1 and <= DesignSettings.MostClasses).Distinct()],
        };
        ChainWork.Check(possible.Candidates().Sum(layout => WorkOf(layout.Classes)), "design", calculation);
    }

    /// <summary>Ranks together the candidates of searches that were run apart.</summary>
    /// <exception cref="InputException">There is no candidate, or the searches were for different drivers.</exception>
    public static ScaleDesign Join(IReadOnlyList<ScaleDesign> parts)
    {
        const int MostCandidates = 5_000;
        ScaleCandidate[] candidates = [.. parts.SelectMany(part => part.Candidates)];
        Require.That(
            candidates.Length is > 0 and <= MostCandidates,
            "parts",
            $"must hold from 1 to {MostCandidates:N0} candidates"
        );
        int populations = parts
            .Select(part => (part.Frequency, part.Shape, part.BasePremium, part.LapseRate))
            .Distinct()
            .Count();
        int withHunger = candidates.Count(candidate => candidate.UnreportedShare is not null);
        Require.That(
            populations == 1 && (withHunger == 0 || withHunger == candidates.Length),
            "parts",
            "must share their frequency, shape, base premium and lapse rate, and all have hunger or none"
        );
        Require.Positive(parts[0].Shape, "parts[0].shape");
        return parts[0] with { Candidates = Rank(candidates) };
    }

    private static ScaleCandidate[] Rank(ScaleCandidate[] candidates)
    {
        var ranked = candidates
            .OrderBy(candidate => candidate.MeanSquaredError)
            .ThenBy(candidate => candidate.Classes)
            .ThenBy(candidate => candidate.Up)
            .DistinctBy(candidate => (candidate.Name, candidate.MeanSquaredError))
            .ToArray();

        // Down the ranking, a candidate is efficient if it hides fewer accidents than all before it.
        // Candidates that are held at the same limit hide the same share, but for rounding.
        const double SameShare = 1e-4;
        double fewestHidden = double.PositiveInfinity;
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            if (ranked[rank].UnreportedShare is not { } hidden)
                continue;
            ranked[rank] = ranked[rank] with { Efficient = hidden < fewestHidden - SameShare };
            fewestHidden = Math.Min(fewestHidden, hidden);
        }

        return ranked;
    }
}
