using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>GLMs on many small, awkward portfolios, against R's glm and glm.nb.</summary>
public class GlmSearchTests
{
    private const int Portfolios = 240;

    // R gets the number before its origin and unit are changed. Where R fails, it says NaN.
    private const string Script = """
        tight <- glm.control(1e-12, 200)
        attempt <- function(fit, figure)
          tryCatch({ m <- suppressWarnings(fit); if (m$converged) figure(m) else NaN }, error = function(e) NaN)
        for (d in split(data, data$book)) {
          paid <- d[d$claims > 0, ]
          say(attempt(glm(claims ~ zone * x + offset(log(years)), poisson, d, control = tight), deviance),
              attempt(glm(cost / claims ~ zone + x, Gamma("log"), paid, weights = claims, control = tight), deviance),
              attempt(MASS::glm.nb(claims ~ zone + x + offset(log(years)), d, control = glm.control(1e-8, 25)),
                      function(m) sum(dnbinom(d$claims, size = m$theta, mu = fitted(m), log = TRUE))),
              logLik(glm(claims ~ zone + x + offset(log(years)), poisson, d, control = tight)))
        }
        """;

    [Fact]
    public void Awkward_portfolios_reach_Rs_likelihood()
    {
        Row[][] books = [.. Enumerable.Range(0, Portfolios).Select(Awkward)];
        var lines = books.SelectMany(
            (rows, book) => rows.Select(row => $"{book},{row.Years},{row.Claims},{row.Cost},Z{row.Zone},{row.X}")
        );
        double[][] fromR = RScript.Numbers(Script, lines.Prepend("book,years,claims,cost,zone,x"));

        foreach (var (book, rows) in books.Index())
        {
            var (origin, unit) = new[] { (0, 1), (202_400, 1), (0, 1e-5), (1.7e9, 86_400.0) }[book % 4];
            string Line(Row row) => $"|{row.Years},{row.Claims},{row.Cost},Z{row.Zone},{origin + unit * row.X:R}";
            var data = Books.Data("years,claims,cost,zone,x" + string.Concat(rows.Select(Line)));
            string[] crossed = ["zone", "x"];
            var poisson = Fit(data, new("") { Interactions = [crossed], FlatSeverity = true })[0];
            var mixed = Fit(data, new("") { Frequency = CountLaw.NegativeBinomial });

            Agree(fromR[book][0], poisson.Deviance, $"Poisson {book}");
            Agree(fromR[book][1], mixed[1].Deviance, $"gamma {book}");

            // glm.nb can stop at a lower peak, or short of the Poisson boundary.
            double best = fromR[book][2..].Where(double.IsFinite).Max();
            Assert.True(
                mixed[0].LogLikelihood >= best - 1e-5,
                $"negative binomial {book}: {mixed[0].LogLikelihood} against {best}"
            );
        }

        Assert.All(Enumerable.Range(0, 3), family =>
            Assert.True(fromR.Count(figures => double.IsFinite(figures[family])) > 0.8 * Portfolios)
        );
    }

    private static void Agree(double fromR, double ours, string name) =>
        Assert.True(
            double.IsNaN(fromR) || Math.Abs(ours - fromR) < 1e-7 * (1 + fromR),
            $"{name}: {ours} against {fromR}"
        );

    private static IReadOnlyList<ComponentFit> Fit(RatingData data, Model model)
    {
        var fit = new ModelFitter(
            data,
            [new("zone"), new("x") { Transform = Transform.Linear }],
            model,
            new Calculation()
        ).Fit();
        Assert.True(fit.Converged);
        return fit.Components;
    }

    /// <summary>Few rows, exposures of a day beside fleets, a skewed number, and costs of any size and tail.</summary>
    private static Row[] Awkward(int seed)
    {
        var random = new Random(seed);
        int zones = random.Next(2, 4);
        double frequency = Math.Pow(10, -1.3 + 1.5 * random.NextDouble());
        double shape = Math.Pow(10, -0.5 + 3 * random.NextDouble());
        double logCost = 14 * random.NextDouble();
        double tail = 0.2 + 1.5 * random.NextDouble();
        double fleet = new[] { 1, 50, 5_000 }[seed % 3];

        Row Draw(int row)
        {
            double years = row == 10 ? fleet : random.Next(1, 366) / 365.0;

            // Each zone has claims at two values of the number, so that a maximum exists.
            bool isAnchor = row < 2 * zones;
            int x = isAnchor ? 1 + 5 * (row / zones) : (int)Math.Min(60, LogNormal.Sample(random, 1.5, 0.9));
            double mean =
                years * frequency * Math.Exp(0.3 * (row % zones) + 0.01 * x) * Gamma.Sample(random, shape, shape);
            int claims = Math.Max(isAnchor ? 1 : 0, Poisson.Sample(random, Math.Max(1e-12, mean)));
            double cost =
                Enumerable.Range(0, claims).Sum(_ => Math.Ceiling(100 * LogNormal.Sample(random, logCost, tail))) / 100;
            return new Row(years, claims, cost, row % zones, x);
        }

        return [.. Enumerable.Range(0, random.Next(20, 150)).Select(Draw)];
    }

    private sealed record Row(double Years, int Claims, double Cost, int Zone, int X);
}
