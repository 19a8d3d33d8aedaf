using System.Text.Json;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.GlmFits;

namespace Ratewright.Tests;

/// <summary>The solver against closed forms, in any unit and on either kernel.</summary>
public class GlmTests
{
    [Theory]
    [InlineData(Method.Glm, CountLaw.Poisson)]
    [InlineData(Method.Glm, CountLaw.NegativeBinomial)]
    [InlineData(Method.Tweedie, null)]
    [InlineData(Method.Survey1971, null)]
    public void The_portable_pass_equals_the_vector_one_and_threads_change_nothing(Method method, CountLaw? law)
    {
        var data = Books.Data(Books.Synthetic(70_001));
        var wide = Column.OfLevels("wide", data.Exposure.Select((_, row) => $"{row % 70}"));
        var columnOf = data.Column;
        data = data with { Column = name => name == "wide" ? wide : columnOf(name) };
        var model = new Model("", method) { Frequency = law, Interactions = Crossed };
        Factor[] factors = [.. Factors, new("wide"), new("crm") { Transform = Transform.Log }];
        static IEnumerable<double> StandardErrors(ModelFit fit)
        {
            var levels = fit.Components.SelectMany(component => component.Terms).SelectMany(term => term.Levels);
            var effects = fit.Surveys.SelectMany(survey => survey.Terms).SelectMany(term => term.Effects);
            return
            [
                .. levels.Select(level => level.StandardError ?? 0),
                .. effects.Select(effect => effect.StandardError),
            ];
        }

        static IEnumerable<double> Coefficients(ModelFit fit) =>
            from component in fit.Rating!.Perils[0].Components
            from term in component.Terms
            from coefficient in term.Table.Coefficients
            select coefficient;

        var fast = Fit(data, factors, model);
        var portable = Fit(data, factors, model with { Kernel = GlmKernel.Portable });
        Within(Coefficients(fast), Coefficients(portable), 1e-8);
        Within(StandardErrors(fast), StandardErrors(portable), 1e-8);

        var oneThread = new Calculation(null, new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
        var alone = Fit(data, factors, model, oneThread);
        Assert.Equal(JsonSerializer.Serialize(fast), JsonSerializer.Serialize(alone));
    }

    [Fact]
    public void Without_factors_the_model_is_its_own_null()
    {
        var fit = Fit(Books.Data("years,claims|1,1|3,3"), []).Components.Single();
        Within([-2.4959, -2.4959], [fit.LogLikelihood, fit.NullLogLikelihood], 5e-5);
    }

    [Fact]
    public void The_Tweedie_likelihood_is_that_of_a_compound_Poisson()
    {
        // At power 1.5 the claims are exponential, so the density has a Bessel function.
        const double MeanCost = 22.5;
        var data = Books.Data("years,claims,cost|1,0,0|1,1,30|1,1,60|1,0,0");
        var fit = Fit(data, [], new("", Method.Tweedie)).Components[0];
        double claims = 2 * Math.Sqrt(MeanCost) / fit.Dispersion;
        double size = MeanCost / claims;
        double LogDensity(double cost)
        {
            double bessel = MathNet.Numerics.SpecialFunctions.BesselI1(2 * Math.Sqrt(claims * cost / size));
            return -claims - cost / size + Math.Log(Math.Sqrt(claims / size / cost) * bessel);
        }

        Close(-2 * claims + LogDensity(30) + LogDensity(60), fit.LogLikelihood);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_slope_is_right_in_any_unit(double unit)
    {
        var data = Books.Data($"years,claims,v|100,10,{10_000 * unit}|100,40,{50_000 * unit}");
        var slope = Fit(data, [new("v") { Transform = Transform.Linear }]).Components[0].Terms[0].Levels[0];
        Close(Math.Log(4) / 40_000 / unit, slope.Coefficient);
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void Summed_cells_give_the_relativities_of_their_policies(Method method)
    {
        string csv = Books.Synthetic(5_000);
        var policies = csv.Trim().Split('\n').Skip(1).Select(line => line.Split(','));
        static string Summed(IGrouping<string, string[]> cell)
        {
            decimal Total(int column) => cell.Sum(row => decimal.Parse(row[column]));
            return $"|{Total(0)},{Total(1)},{Total(2)},{cell.Key}";
        }

        var byZoneAndUse = policies.GroupBy(row => $"{row[3]},{row[4]}");
        var cells = Books.Data("years,claims,cost,zone,use" + string.Concat(byZoneAndUse.Select(Summed)));
        IEnumerable<double> Relativities(RatingData data) =>
            Fit(data, Factors[..2], new("", method))
                .Components.SelectMany(component => component.Terms)
                .SelectMany(term => term.Levels)
                .Select(level => level.Relativity);
        Close(Relativities(Books.Data(csv)), Relativities(cells));
        Refused("summed cells", () => Fit(cells, [], new("", Method.Survey1971)));
        Refused("summed cells", () => LargeLosses.Analyse(cells, [], 100, null, null, new Calculation()));
    }

    [Fact]
    public void A_steep_slope_on_a_skewed_number_converges()
    {
        // The claim-free outlier stretches the scale, so that the slope is 700 times its range.
        var fit = Fit(
            Books.Data("years,claims,v|100,40,1|100,10,2|100,40,1|1,0,1000"),
            [new("v") { Transform = Transform.Linear }]
        );
        Assert.True(fit.Converged);
        Close(-Math.Log(4), fit.Components[0].Terms[0].Levels[0].Coefficient, 1e-6);
    }
}
