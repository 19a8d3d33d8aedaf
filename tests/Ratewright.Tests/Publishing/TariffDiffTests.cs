using Ratewright.Reporting;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>The figures that differ between two tariffs.</summary>
public sealed class TariffDiffTests
{
    [Fact]
    public void A_diff_finds_each_changed_figure_and_no_other()
    {
        var old = EveryKind();
        Assert.DoesNotContain(TariffDiff.Figures(old, old), figure => figure.IsChanged);

        var next = old.Clone();
        var terms = next.Rating.Perils[0].Components[0].Terms;
        terms[0].Table.Coefficients[0] += Math.Log(1.1);
        terms[9].Places.Coefficients[42] += Math.Log(1.2);
        terms[9].Places.Map.Coefficients[0] += Math.Log(1.3);
        terms[10].Banded.Coefficients[5] += Math.Log(1.4);
        terms[11].Banded.Coefficients[0] += Math.Log(1.5);
        next.Commercial.FixedExpense = 30;
        next.Limits.ClearMaxDecrease();

        var changed = TariffDiff.Figures(old, next).Where(figure => figure.IsChanged);
        Assert.Equal(
            [
                "make: O'Hara 10%",
                "town: 42 20%",
                "town, new places: < 44 × < 0 30%",
                "age: (missing) 40%",
                "age × make: < 30 × O'Hara 50%",
                "age × make: < 30 × two\nlines 50%",
                "whole premium: fixed expense 20%",
                "whole premium: largest decrease ",
            ],
            changed.Select(figure => $"{figure.Table}: {figure.Row} {figure.Change:0%}")
        );
    }

    [Fact]
    public void A_diff_compares_other_bands_on_the_rows_that_both_split_into()
    {
        var figures = TariffDiff.Figures(ByAge(breakAt: 25), ByAge(breakAt: 30)).Where(figure => figure.Table == "age");

        Assert.Equal(
            ["< 25: 2 2", "[25, 30): 1 2", ">= 30: 1 1"],
            figures.Select(figure => $"{figure.Row}: {figure.Old:0.#} {figure.New:0.#}")
        );
    }

    /// <summary>The young pay double.</summary>
    private static TariffMessage ByAge(double breakAt)
    {
        var tariff = Flat(100);
        var factor = new Factor { Column = "age", Breaks = { breakAt } };
        tariff.Rating.Factors.Add(new RatingFactor { Factor = factor, Levels = { $"< {breakAt}", $">= {breakAt}" } });
        var table = new CoefficientTable { Coefficients = { Math.Log(2), 0 } };
        tariff.Rating.Perils[0].Components[0].Terms.Add(new Term { Factors = { "age" }, Table = table });
        return tariff;
    }
}
