using System.Text;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>Small portfolios, written out or synthetic.</summary>
public static class Books
{
    public static TableFile File(string text) => new(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    public static Portfolios.Portfolio Read(
        string spec,
        TableFile? policies,
        TableFile? claims = null,
        Calculation? calculation = null,
        params string[] incomplete
    ) =>
        PortfolioReader.Read(
            new UploadHeader
            {
                Spec = Expect.Json<PortfolioSpec>(spec),
                AllColumns = true,
                NumberColumns = { incomplete },
                IncompleteColumns = { incomplete },
            },
            policies,
            claims,
            calculation ?? new Calculation()
        );

    /// <summary>A table with the columns years, claims and, if it has one, cost. Rows may be parted by bars.</summary>
    public static RatingData Data(string csv, string more = "", params string[] incomplete)
    {
        string cost = csv.Split('|', '\n')[0].Contains("cost") ? ", 'claim_amount': 'cost'" : "";
        var portfolio = Read(
            $"{{'policies': {{'exposure': 'years', 'claim_count': 'claims'{cost}{more}}}}}",
            File(csv.Replace('|', '\n')),
            incomplete: incomplete
        );
        return new RatingData(portfolio.Exposure, portfolio.Policy, portfolio.Perils, portfolio.Column)
        {
            IsSummed = portfolio.Quality.IsSummed,
            Periods = portfolio.Periods,
        };
    }

    /// <summary>
    /// Synthetic policies whose risk depends on zone, use and age, with a gamma risk factor of shape 2.
    /// </summary>
    public static string Synthetic(int rows, int seed = 1)
    {
        var random = new Random(seed);
        var text = new StringBuilder("years,claims,cost,zone,use,age,crm,year\n");
        for (int row = 0; row < rows; row++)
        {
            int zone = random.Next(4);
            int use = random.Next(3);
            int age = random.Next(18, 80);
            double years = random.Next(20, 101) / 100.0;
            double expected = years * 0.3 * Math.Exp(0.25 * zone - 0.2 * use - 0.01 * (age - 40));
            double riskFactor = Gamma.Sample(random, 2, 2);
            int claims = Poisson.Sample(random, expected * riskFactor);
            double cost = Enumerable
                .Range(0, claims)
                .Sum(_ => Math.Round(LogNormal.Sample(random, 6.5 + 0.15 * use, 1), 2));
            int coefficient = 50 + 5 * random.Next(12);
            text.Append($"{years},{claims},{cost:F2},Z{zone},U{use},{age},{coefficient},{2020 + row % 2}\n");
        }

        return text.ToString();
    }

    /// <summary>A study of one step that takes about a second per 600 classes, and more for a longer scale.</summary>
    public static string SlowSection(int classes)
    {
        string levels = string.Join(',', Enumerable.Range(1, classes));
        string system = $"{{'name': 'long', 'entry_class': 9, 'up': [3], 'levels': [{levels}]}}";
        return $"'bonus_malus': {{'frequency': 0.1, 'shape': 1.5, 'years': 100, 'systems': [{system}]}}";
    }
}
