using MathNet.Numerics;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The figures with which a GLM is defended, as R's <c>glm</c> defines them.</summary>
internal sealed class GlmEvidence
{
    private const double DropTolerance = 1e-3;
    private const double LeastDispersion = 1e-8;

    private readonly FittedGlm _glm;
    private readonly Calculation _calculation;
    private readonly bool[] _free;

    // The expected information, and the diagonal of its inverse.
    private readonly Information _information;
    private readonly double[] _variances;
    private readonly double _parameters;

    // Null if no degree of freedom is left to estimate it.
    private readonly double? _dispersion;

    public GlmEvidence(FittedGlm glm, Calculation calculation)
    {
        _glm = glm;
        _calculation = calculation;
        _free = SlotPlan.Free(glm.Statuses);
        _information = ExpectedInformation();
        _variances = _information.Variances(Design.Slots);
        _parameters = EffectiveParameters(_free, _variances) + (glm.Problem.Known?.Parameters ?? 0);
        _dispersion = Dispersion();
    }

    private Design Design => _glm.Design;

    private GlmRows Rows => _glm.Rows;

    private Family Family => _glm.Family;

    /// <summary>The component's figures, with those of the GLM's own terms.</summary>
    public ComponentFit Describe(Detail detail)
    {
        var solution = _glm.Solution;
        double saturated = Rows.SaturatedLoss(Family, _calculation);
        double deviance = Math.Max(0, 2 * (solution.Loss - saturated));
        double nullDeviance = NullDeviance(saturated);
        var (logLikelihood, nullLogLikelihood) = LogLikelihoods(deviance, nullDeviance);

        // A shape or a dispersion is one more parameter.
        double aic = 2 * (_parameters + (Family.IsCanonical ? 0 : 1) - logLikelihood);
        double[] coefficients = Design.Scaling.InOwnUnits(solution.Effects);
        var experience = SlotExperience.Of(_glm);
        bool testsTerms = detail == Detail.Full && solution.Converged && _dispersion > 0;
        var terms = Design.Terms.Select(
            (_, index) =>
                DescribeTerm(index, coefficients, experience, detail) with
                {
                    DropTest = testsTerms ? Drop(index) : null,
                }
        );

        return new ComponentFit(
            _glm.Problem.Peril.Name,
            _glm.Problem.Response,
            Family.Name,
            Design.Rows,
            solution.Converged,
            solution.Passes,
            _parameters,
            deviance,
            nullDeviance,
            logLikelihood,
            nullLogLikelihood,
            aic,
            _dispersion ?? 0,
            Family.Shape,
            Family.Shape is null ? null : _glm.Shape?.ShapeError,
            _glm.Ridge.Claims,
            _glm.Ridge.Trials,
            coefficients[Design.Intercept],
            StandardError(Design.Intercept) ?? 0,
            Relativities.Of(coefficients[Design.Intercept]),
            TermFit.Weighed([.. terms])
        );
    }

    private Information ExpectedInformation()
    {
        if (Family.IsCanonical)
            return _glm.Solution.Information;
        var sums = Rows.Accumulate(Family, _glm.Solution.Effects, Curvature.Expected);
        return new Information(Design, sums, _free, _glm.Ridge.BySlot, _calculation);
    }

    /// <summary>The trace of the hat matrix.</summary>
    private double EffectiveParameters(bool[] free, double[] variances) =>
        free.Select((isFree, slot) => isFree ? 1 - _glm.Ridge.BySlot[slot] * variances[slot] : 0).Sum();

    /// <summary>Pearson's.</summary>
    private double? Dispersion()
    {
        if (Family.IsOfCounts)
            return 1;
        double freedom = Design.Rows - _parameters;
        if (freedom < 0.5)
        {
            string finding = $"The {_glm.Problem.Title} has as many coefficients as observations";
            _calculation.Warn("saturated", $"{finding}, so it has no dispersion, standard errors or tests.");
            return null;
        }

        double[] eta = Rows.Pass.Predict(_glm.Solution.Effects);
        double SquaredResidual(int i)
        {
            // Written as a ratio, so that a tiny or huge rate neither overflows nor gives 0 / 0.
            double ratio = Rows.Observed[i] > 0 ? Rows.Observed[i] / Rows.Exposure[i] / Math.Exp(eta[i]) : 0;
            return (ratio - 1) * (ratio - 1) * Rows.Exposure[i] * Math.Exp((2 - Family.Power) * eta[i]);
        }

        return Rows.Sum(_calculation, SquaredResidual) / freedom;
    }

    /// <summary>The deviance with an intercept alone.</summary>
    private double NullDeviance(double saturated)
    {
        var problem = _glm.Problem;
        var rows = Rows;
        var start = new double[Design.Slots];
        start[Design.Intercept] = _glm.Plan.Start[Design.Intercept];
        if (problem.Known is not null)
        {
            rows = Rows.On((problem with { Known = null }).ForSolver());
            saturated = rows.SaturatedLoss(Family, _calculation);
            start[Design.Intercept] = Math.Log(rows.Observed.Sum() / rows.Exposure.Total());
        }

        var free = new bool[Design.Slots];
        free[Design.Intercept] = true;
        var totals = problem.Known is null ? _glm.Totals : null;
        var solver = new GlmSolver(rows, Family, free, new double[Design.Slots], _calculation) { Totals = totals };
        double loss = solver.Solve(start).Loss;
        return Math.Max(0, 2 * (loss - saturated));
    }

    private (double Fitted, double Null) LogLikelihoods(double deviance, double nullDeviance)
    {
        // An exact fit is the same whatever the offset, so its likelihood is that of the observations as they are.
        var (observed, exposure, _) = _glm.Problem.Observations;
        double DispersionAt(double own) =>
            Math.Max(LeastDispersion, Family.IsGamma ? own / _glm.Totals.Weight(Design.Intercept) : _dispersion ?? 1);
        double LogLikelihood(double own)
        {
            double dispersion = DispersionAt(own);
            double saturated = Rows.SumOverClaims(_calculation, i =>
                SaturatedLikelihood.Of(Family, observed[i], exposure[i], dispersion)
            );
            return saturated - own / (2 * dispersion);
        }

        double fitted = LogLikelihood(deviance);
        double ofNull = Family.IsGamma
            ? LogLikelihood(nullDeviance)
            : fitted - (nullDeviance - deviance) / (2 * DispersionAt(deviance));
        if (double.IsFinite(fitted) && double.IsFinite(ofNull))
            return (fitted, ofNull);

        string finding = $"The log-likelihood of the {_glm.Problem.Title} is too extreme to compute, and is given as 0";
        _calculation.Warn(
            "likelihood_unavailable",
            $"{finding}. Do not use its AIC. Its coefficients are not affected."
        );
        return (0, 0);
    }

    /// <summary>Of a slot's coefficient in the columns' own units.</summary>
    private double? StandardError(int slot)
    {
        if (!_free[slot] || _dispersion is not { } dispersion)
            return null;
        var parts = Design.Scaling.PartsOf(slot);
        if (parts is [var only])
            return Math.Abs(only.Weight) * Math.Sqrt(dispersion * _variances[slot]);

        var weights = new double[Design.Slots];
        foreach (var part in parts)
            weights[part.Slot] += part.Weight;
        return Math.Sqrt(dispersion * Vectors.Dot(weights, _information.Solve(weights)));
    }

    private TermFit DescribeTerm(int index, double[] coefficients, SlotExperience experience, Detail detail)
    {
        var term = Design.Terms[index];
        double[]? years = _glm.Problem.Response == Response.Severity ? null : _glm.Problem.Frame.Years(term);
        LevelFit Describe(string label, int cell)
        {
            int slot = Design.SlotOf(index, cell);
            var own = experience.At(Design.TotalsSlot(index, cell));
            var shown = own with { Exposure = years?[cell] ?? own.Exposure };
            return Relativities.Describe(label, _glm.Statuses[slot], coefficients[slot], StandardError(slot), shown);
        }

        LevelFit[] levels = [.. term.Labels.Select(Describe)];
        double parameters = Design
            .SlotsOf(index)
            .Sum(slot => _free[slot] ? 1 - _glm.Ridge.BySlot[slot] * _variances[slot] : 0);
        if (!term.HasSlope)
            return TermFit.OfTable(term, levels) with { EffectiveParameters = parameters };
        return new TermFit(term.Name, levels, null)
        {
            EffectiveParameters = parameters,
            Spread = experience.SpreadOf([.. Design.SlotsOf(index)], _glm.Solution.Effects),
            Curve = term.IsPair || detail < Detail.Curves ? [] : SlopeCurve.Of(_glm, term.Sides[0].Factor, levels[0]),
        };
    }

    /// <summary>Refits without a term and the interactions that hold it.</summary>
    private DropTest? Drop(int term)
    {
        var holders = Enumerable
            .Range(0, Design.Terms.Count)
            .Where(other => Design.Terms[other].Holds(Design.Terms[term]));
        var statuses = _glm.Plan.Resolve(_glm.Support, holders.SelectMany(Design.SlotsOf));
        bool[] free = SlotPlan.Free(statuses);
        double[] start =
        [
            .. _glm.Solution.Effects.Select((effect, slot) => free[slot] ? effect : _glm.Plan.Start[slot]),
        ];
        var solver = new GlmSolver(Rows, Family, free, _glm.Ridge.BySlot, _calculation);
        var reduced = solver.Solve(solver.StartFrom(_glm.Solution, start), DropTolerance);

        double increase = Math.Max(0, 2 * (reduced.Loss - _glm.Solution.Loss));
        double freedom = ParametersOf(_glm.Solution, _free) - ParametersOf(reduced, free);
        if (!reduced.Converged || freedom <= 1e-6)
            return null;
        double chiSquare = increase / _dispersion!.Value;
        return new DropTest(increase, freedom, SpecialFunctions.GammaUpperRegularized(freedom / 2, chiSquare / 2));
    }

    private double ParametersOf(GlmSolution solution, bool[] free) =>
        _glm.Ridge.Claims is null
            ? free.Count(isFree => isFree)
            : EffectiveParameters(free, solution.Information.Variances(free.Length));
}
