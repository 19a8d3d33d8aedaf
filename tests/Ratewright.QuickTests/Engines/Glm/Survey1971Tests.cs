using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.GlmFits;

namespace Ratewright.Tests;

/// <summary>The linear model of 1971, from its logarithms back to money.</summary>
public class Survey1971Tests
{
    [Fact]
    public void The_1971_model_returns_to_money_as_the_paper_does_and_floors_good_risks()
    {
        var calculation = new Calculation();
        static string Cell(string a, string b, int claimed) =>
            string.Concat(
                Enumerable.Range(0, 50).Select(i => i < claimed ? $"|1,1,{100 << (i % 3)},{a},{b}" : $"|1,0,0,{a},{b}")
            );
        var data = Books.Data(
            "years,claims,cost,a,b" + Cell("x", "p", 0) + Cell("x", "q", 1) + Cell("y", "p", 2) + Cell("y", "q", 24)
        );
        var fit = Fit(data, [new("a"), new("b")], new("", Method.Survey1971), calculation);
        var (frequency, cost, line) = (fit.Surveys[0], fit.Surveys[1], fit.Surveys[0].Variance!);
        double worst = frequency.CentringTerm + frequency.Terms.Sum(term => term.Effects[1].Effect);
        double worstCost = cost.CentringTerm + cost.Terms.Sum(term => term.Effects[1].Effect);
        var unbalanced = new Loadings { Balance = false };
        var quoter = new Quoter(unbalanced.Build(fit.Rating!, data, 1, calculation).Tariff);
        double Price(string a, string b) => quoter.Quote([new("a", a), new("b", b)], null, 1, calculation).Premium;

        // A lognormal's mean adds half its variance, which in decimal logarithms is ln(10) / 2 = 1.1513 times it.
        double claims = Math.Pow(10, worst + 1.1513 * (line.Intercept + line.Slope * worst)) - 1;
        double severity = Math.Pow(10, worstCost + 1.1513 * cost.ResidualVariance);
        Close(claims * severity, Price("y", "q"), 1e-5);
        Assert.Equal(50, calculation.Warned("frequency_floored").Count);
        Assert.True(Price("x", "p") > 0);
    }

    [Fact]
    public void The_1971_model_prices_an_empty_cell_by_the_main_effects()
    {
        // Costs double with b and triple with a, and cell (y, r) has no claim.
        static string Cell(string a, string b, int cost) => $"|1,1,{cost},{a},{b}|1,1,{cost},{a},{b}|1,0,0,{a},{b}";
        var data = Books.Data(
            "years,claims,cost,a,b"
                + Cell("x", "p", 100)
                + Cell("x", "q", 200)
                + Cell("x", "r", 400)
                + Cell("y", "p", 300)
                + Cell("y", "q", 600)
                + "|1,0,0,y,r"
        );
        string[] crossed = ["a", "b"];
        var fit = Fit(data, [new("a"), new("b")], new("", Method.Survey1971) { Interactions = [crossed] });
        var severity = fit.Rating!.Perils[0].Components[1];
        double Cost(int a, int b)
        {
            var effects = severity.Terms.Zip([a, b, 3 * a + b], (term, cell) => term.Table.Coefficients[cell]);
            return Math.Exp(severity.Intercept + effects.Sum());
        }

        Close([100, 600, 1_200], [Cost(0, 0), Cost(1, 1), Cost(1, 2)], 1e-8);
    }
}
