using Ratewright.BonusMalus.V1;
using Ratewright.Common.V1;
using Ratewright.Experience.V1;
using Ratewright.Frequency.V1;
using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>A figure of a result, under the name that a reference study's expected values give it.</summary>
internal sealed record Figure(string Name, IEnumerable<double> Values)
{
    public Figure(string name, double value)
        : this(name, [value]) { }
}

/// <summary>The figures that several reference studies, or several parts of one, have in common.</summary>
internal static class ReferenceFigures
{
    public static Figure Exposure(StudyResult result) => new("exposure used, years", result.DataQuality.Exposure);

    public static CountLawFit Law(CountLawFits fits, CountLaw law) => fits.Laws.Single(fit => fit.Law == law);

    public static Figure[] Laws(string table, CountLawFits fits) =>
        [
            new($"{table}: Poisson log-likelihood", Law(fits, CountLaw.Poisson).LogLikelihood),
            new($"{table}: geometric log-likelihood", Law(fits, CountLaw.Geometric).LogLikelihood),
            new($"{table}: negative binomial log-likelihood", Law(fits, CountLaw.NegativeBinomial).LogLikelihood),
            new($"{table}: negative binomial shape", Law(fits, CountLaw.NegativeBinomial).Mixing.Shape),
            new($"{table}: Delaporte log-likelihood", Law(fits, CountLaw.Delaporte).LogLikelihood),
        ];

    public static Figure[] Glm(string model, ComponentFit fit, params string[] terms) =>
        [new($"{model}: deviance", fit.Deviance), .. terms.SelectMany(term => Term(model, fit, term))];

    public static Figure[] Term(string model, ComponentFit fit, string name)
    {
        var slope = fit.Terms.Single(term => term.Name == name).Levels[0];
        return
        [
            new($"{model}: {name} coefficient", slope.Coefficient),
            new($"{model}: {name} standard error", slope.StandardError),
        ];
    }

    public static Figure[] Survey(string model, SurveyFit fit) =>
        [
            new($"{model}: centring term", fit.CentringTerm),
            new($"{model}: residual variance", fit.ResidualVariance),
            new($"{model}: conditional F of each factor", fit.Terms.Select(term => term.FStatistic)),
        ];

    public static IEnumerable<Figure> Inliers(StudyResult result)
    {
        var classes = result.LargeLosses.Inliers.Classes;
        yield return new("inliers: class pure premiums, uncapped", classes.Select(entry => entry.PurePremium));
        for (int rank = 1; rank < classes.Count; rank++)
        {
            yield return new($"inliers: variance limit of the class ranked {rank}", classes[rank - 1].VarianceLimit);
        }
    }

    public static IEnumerable<Figure> Tail(StudyResult result)
    {
        yield return new("generalised Pareto shape", result.LargeLosses.Tail.Shape);
        yield return new("generalised Pareto scale", result.LargeLosses.Tail.Scale);
        foreach (var layer in result.Reinsurance.Tower.Layers)
        {
            yield return new($"{layer.Name}: observed losses to the layer", layer.Experience.ObservedLosses);
        }
    }

    public static Figure[] Indexed(LayerPrice layer) =>
        [
            new($"{layer.Name}: factor on the attachment and the limit", layer.Indexed.Factor),
            new($"{layer.Name}: pure premium", layer.Model.PurePremium),
        ];

    public static IEnumerable<Figure> Relativities(string scale, Scale table) =>
        table.Cells.Select(cell => new Figure(
            $"{scale}: relativity after {cell.Claims} claims in {cell.Years} years",
            cell.Relativity
        ));

    public static Figure[] Ladder(string scale, SystemAnalysis system, Hunger hunger) =>
        [
            new($"{scale}: stationary mean premium of a driver at the mean frequency", system.Driver.MeanPremium),
            new($"{scale}: Norberg relativities", system.Classes.Select(entry => entry.OptimalRelativity)),
            new($"{scale}: optimal retentions", hunger.States.Select(state => state.Retention)),
            new($"{scale}: discounted cost under the optimal policy", hunger.States.Select(state => state.CostOptimal)),
        ];
}
