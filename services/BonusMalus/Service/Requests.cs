namespace Ratewright.BonusMalus.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    private const int MostSweepPoints = 1_000;
    private const int BelgianPrivateEntry = 6;

    /// <summary>The system of a request's field of that name.</summary>
    public static BonusMalusSystem ToDomain(this V1.BonusMalusSystem? system, Calculation calculation)
    {
        Require.That(system is not null, "system", "is needed");
        return InputException.Within("system", () => system.Build(calculation));
    }

    public static BonusMalusSystem Build(this V1.BonusMalusSystem system, Calculation calculation)
    {
        long limit = calculation.Limits.States;
        if (system.Levels.Count + system.States.Count > limit)
            throw Limits.Exceeded("", "the system has more Markov states", limit, nameof(Limits.States));
        string defaultName = system.Builtin.Length > 0 ? system.Builtin : "custom";
        return new BonusMalusSystem(system.Name.Length > 0 ? system.Name : defaultName, Rules(system), calculation);
    }

    public static DesignSettings ToDomain(this V1.DesignSettings settings) =>
        new(settings.Classes, settings.Up)
        {
            MaxRatio = settings.MaxRatio.If(settings.HasMaxRatio),
            MaxUnreported = settings.MaxUnreported.If(settings.HasMaxUnreported),
            LapseRate = settings.LapseRate,
            EntryClass = settings.EntryClass.If(settings.HasEntryClass),
        };

    public static ScaleDesign ToDomain(V1.ScaleDesign design) =>
        new(
            design.Frequency,
            design.Shape,
            design.BasePremium.If(design.HasBasePremium),
            design.LapseRate,
            [.. design.Candidates.Select(Candidate)]
        );

    public static SizeFamily? ToDomain(this V1.Correction correction) =>
        correction == V1.Correction.Unspecified ? null : (SizeFamily)correction;

    /// <summary>The problem at each point of the grid. An empty list keeps the problem's own value.</summary>
    public static HungerProblem[] Around(this V1.Sweep sweep, HungerProblem problem)
    {
        var points =
            from frequency in sweep.Frequencies.DefaultIfEmpty(problem.Frequency)
            from interest in sweep.Interests.DefaultIfEmpty(problem.Interest)
            from basePremium in sweep.BasePremiums.DefaultIfEmpty(problem.BasePremium)
            select new HungerProblem(problem.System, frequency, basePremium, interest, problem.Sizes);
        HungerProblem[] first = [.. points.Take(MostSweepPoints + 1)];
        Require.That(first.Length <= MostSweepPoints, "sweep", $"has over {MostSweepPoints} points");
        return first;
    }

    private static ScaleCandidate Candidate(V1.ScaleCandidate candidate) =>
        new(
            candidate.Classes,
            candidate.Up,
            candidate.EntryClass,
            candidate.MeanSquaredError,
            candidate.MeanLevel,
            candidate.UnreportedShare.If(candidate.HasUnreportedShare),
            candidate.Levels,
            candidate.Shares,
            candidate.MeanRiskFactors
        )
        {
            IgnoringHunger = candidate.IgnoringHunger is { } naive ? Naive(naive) : null,
        };

    private static NaiveDesign Naive(V1.NaiveDesign naive) =>
        new(
            naive.Levels,
            naive.EntryClass,
            naive.PromisedError,
            naive.MeanSquaredError,
            naive.MeanLevel,
            naive.UnreportedShare,
            naive.RebalancedError
        );

    private static ScaleRules Rules(V1.BonusMalusSystem system) =>
        system.Builtin switch
        {
            "belgium-1971" => Belgian(system),
            "france" => French(system),
            "" when system.States.Count > 0 => Table(system),
            "" => Steps(system),
            _ => throw new InputException("builtin", $"must be belgium-1971 or france, not '{system.Builtin}'"),
        };

    private static StepRules Belgian(V1.BonusMalusSystem system)
    {
        AllowOnly(system, "belgium-1971", ["builtin", "entry_class"]);
        return StepRules.Belgium1971(system.HasEntryClass ? system.EntryClass : BelgianPrivateEntry);
    }

    private static FrenchRules French(V1.BonusMalusSystem system)
    {
        AllowOnly(system, "france", ["builtin", "touring", "round_each_claim"]);
        return new FrenchRules(system.Touring, system.RoundEachClaim);
    }

    private static TableRules Table(V1.BonusMalusSystem system)
    {
        AllowOnly(system, "a table of states", ["states", "entry_state"]);
        var states = system.States.Select(state => new TableState(state.Name, state.Level, state.Next));
        return new TableRules([.. states], system.EntryState);
    }

    private static StepRules Steps(V1.BonusMalusSystem system)
    {
        string[] settings = ["levels", "entry_class", "down", "up", "up_shared", "returns", "forgive_after_years"];
        AllowOnly(system, "a system of levels", settings);
        return new StepRules(
            system.Levels,
            [system.EntryClass],
            system.HasDown ? system.Down : 1,
            system.Up,
            system.UpShared.If(system.HasUpShared),
            system.Returns.Select(clause => new ReturnClause(clause.CleanYears, clause.ToClass)),
            system.ForgiveAfterYears.If(system.HasForgiveAfterYears)
        );
    }

    /// <summary>Refuses a field that this kind of system does not read, so that none is silently ignored.</summary>
    private static void AllowOnly(V1.BonusMalusSystem system, string kind, string[] settings)
    {
        foreach (var field in V1.BonusMalusSystem.Descriptor.Fields.InDeclarationOrder())
        {
            if (field.Name == "name" || settings.Contains(field.Name))
                continue;
            var without = system.Clone();
            field.Accessor.Clear(without);
            bool isSet = !without.Equals(system);
            Require.That(!isSet, field.Name, $"is not a setting of {kind}");
        }
    }
}
