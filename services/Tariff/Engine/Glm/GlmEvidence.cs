using MathNet.Numerics;

namespace Ratewright.Tariff.Engine;

/// <summary>The figures with which a GLM is defended, as R's <c>glm</c> defines them.</summary>
internal static class GlmEvidence
{
    private const double Z95 = 1.959963984540054;

    public static ComponentFit Describe(GlmComponent glm, ModelFrame frame, bool dropTests, Calculation calculation)
    {
        var (rows, family, solution, design) = (glm.Rows, glm.Family, glm.Solution, glm.Rows.Design);
        bool[] free = SlotPlan.Free(glm.Statuses);
        var information = family.IsCanonical
            ? solution.Information
            : new Information(
                design,
                rows.Pass.Accumulate(family, rows.Y, rows.E, solution.Effects, expected: true),
                free,
                glm.Penalties,
                calculation
            );
        double[] variances = information.Variances(design.Slots);
        double parameters = Parameters(free, glm.Penalties, variances);

        double saturated = rows.Sum(calculation, i => family.SaturatedLoss(rows.Y[i], rows.E[i]), onlyPositive: true);
        double[] intercept = new double[design.Slots];
        intercept[0] = glm.Plan.Start[0];
        double nullLoss = glm
            .Solver.Fit(
                family,
                rows.Y,
                rows.E,
                intercept,
                [true, .. new bool[design.Slots - 1]],
                new double[design.Slots]
            )
            .Loss;
        double deviance = Math.Max(0, 2 * (solution.Loss - saturated)),
            nullDeviance = Math.Max(0, 2 * (nullLoss - saturated));

        double? dispersion = Dispersion(glm, parameters, calculation);
        double LogLikelihood(double ownDeviance)
        {
            double scale = Math.Max(1e-8, family.Power == 2 ? ownDeviance / glm.Totals.Weight(0) : dispersion ?? 1);
            return rows.Sum(
                    calculation,
                    i => family.SaturatedLogLikelihood(rows.Y[i], rows.E[i], scale),
                    onlyPositive: true
                )
                - ownDeviance / (2 * scale);
        }

        double logLikelihood = LogLikelihood(deviance);

        // The reported intercept is at numeric factors of 0, and not at their centres.
        foreach (var column in design.Numerics)
            (intercept[column.Slot], variances[column.Slot]) = (
                -column.Centre / column.Scale,
                variances[column.Slot] / (column.Scale * column.Scale)
            );
        intercept[0] = 1;
        double interceptError = Math.Sqrt(
            (dispersion ?? 0) * Cholesky.Dot(intercept, information.Solve(intercept), intercept.Length)
        );

        var component = glm.ToComponent();
        var fitted = rows.Pass.Accumulate(Family.Poisson, rows.Y, rows.E, solution.Effects);
        LevelFit Level(int term, int cell)
        {
            int slot = design.FirstSlot[term] + cell,
                sums = frame.TotalsSlot(design, term, cell);
            double coefficient = component.Terms[term].Table.Coefficients[cell];
            double? error = free[slot] && dispersion is { } phi ? Math.Sqrt(phi * variances[slot]) : null;
            return new LevelFit(
                design.Terms[term].Labels[cell],
                glm.Statuses[slot],
                coefficient,
                error,
                Exp(coefficient),
                error is null ? null : Exp(coefficient - Z95 * error.Value),
                error is null ? null : Exp(coefficient + Z95 * error.Value),
                glm.Response == Response.Severity ? glm.Totals.Weight(sums) : frame.Years(term, cell),
                glm.Totals.Score[sums],
                fitted.Weight(sums)
            );
        }

        return new ComponentFit(
            glm.Peril.Name,
            glm.Response,
            family.Name,
            design.Rows,
            solution.Converged,
            solution.Passes,
            parameters,
            deviance,
            nullDeviance,
            logLikelihood,
            LogLikelihood(nullDeviance),
            2 * (parameters + (family.IsCanonical ? 0 : 1) - logLikelihood),
            dispersion ?? 0,
            family.Shape,
            family.Shape is null ? null : glm.Shape?.ShapeError,
            glm.Penalty,
            glm.PenaltyTrials,
            component.Intercept,
            interceptError,
            Exp(component.Intercept),
            [
                .. design.Terms.Select(
                    (term, index) =>
                        new TermFit(
                            term.Name,
                            [.. term.Labels.Select((_, cell) => Level(index, cell))],
                            dropTests && solution.Converged && dispersion > 0
                                ? Drop(glm, index, Parameters(glm, free, solution), dispersion.Value)
                                : null
                        )
                ),
            ]
        );
    }

    // A slope per unit can be of any size, and no infinity may leave a service.
    private static double Exp(double exponent) => Math.Exp(Math.Min(exponent, 700));

    /// <summary>The trace of the hat matrix.</summary>
    private static double Parameters(bool[] free, double[] penalties, double[] variances) =>
        free.Select((isFree, slot) => isFree ? 1 - penalties[slot] * variances[slot] : 0).Sum();

    private static double Parameters(GlmComponent glm, bool[] free, GlmSolution solution) =>
        glm.Penalty is null
            ? free.Count(isFree => isFree)
            : Parameters(free, glm.Penalties, solution.Information.Variances(free.Length));

    /// <returns>Null if no degree of freedom is left to estimate it.</returns>
    private static double? Dispersion(GlmComponent glm, double parameters, Calculation calculation)
    {
        var rows = glm.Rows;
        if (!glm.Family.HasDispersion)
            return 1;
        if (rows.Design.Rows - parameters < 0.5)
        {
            calculation.Warn(
                "saturated",
                $"The {glm.Title} has as many coefficients as observations, so it has no dispersion, standard errors or tests."
            );
            return null;
        }

        double[] eta = rows.Pass.Predict(glm.Solution.Effects);
        return rows.Sum(calculation, i =>
                Math.Pow(rows.Y[i] - rows.E[i] * Math.Exp(eta[i]), 2)
                / (rows.E[i] * Math.Exp(glm.Family.Power * eta[i]))
            ) / (rows.Design.Rows - parameters);
    }

    private static DropTest? Drop(GlmComponent glm, int term, double parameters, double dispersion)
    {
        var design = glm.Rows.Design;
        var statuses = glm.Plan.Resolve(
            Enumerable
                .Range(0, design.Terms.Count)
                .Where(other => design.Terms[term].Factors.All(design.Terms[other].Factors.Contains))
                .SelectMany(design.SlotsOf)
        );
        bool[] free = SlotPlan.Free(statuses);
        double[] start = [.. glm.Solution.Effects.Select((effect, slot) => free[slot] ? effect : glm.Plan.Start[slot])];
        var reduced = glm.Solver.Fit(glm.Family, glm.Rows.Y, glm.Rows.E, start, free, glm.Penalties, 1e-3);
        double increase = Math.Max(0, 2 * (reduced.Loss - glm.Solution.Loss)),
            freedom = parameters - Parameters(glm, free, reduced);
        return reduced.Converged && freedom > 1e-6
            ? new DropTest(
                increase,
                freedom,
                SpecialFunctions.GammaUpperRegularized(freedom / 2, increase / dispersion / 2)
            )
            : null;
    }
}
