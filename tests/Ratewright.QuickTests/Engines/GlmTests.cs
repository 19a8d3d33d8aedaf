using System.Text.Json;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class GlmTests
{
    private static readonly Factor[] Rich =
    [
        new("zone") { Base = "Z0" },
        new("use") { Base = "U0" },
        new("age") { Transform = Transform.Linear },
    ];
    private static readonly string[][] Crossed =
    [
        ["zone", "use"],
        ["use", "age"],
    ];

    [Fact]
    public void Fits_with_interactions_agree_with_R()
    {
        using var scratch = new Scratch();
        string csv = Books.Synthetic(6_000),
            script =
                """
                    d <- read.csv("book.csv", stringsAsFactors = TRUE); tight <- glm.control(1e-13, 100); paid <- d[d$cost > 0, ]
                    say <- function(...) cat(format(c(...), digits = 15), "\n")
                    picked <- c("(Intercept)", "zoneZ2", "age", "zoneZ3:useU1", "useU2:age")
                    show <- function(m, ...) say(coef(m)[picked], sqrt(diag(vcov(m)))[picked], deviance(m), m$null.deviance, ...)
                    p <- glm(claims ~ zone * use + use * age + offset(log(years)), poisson, d, control = tight)
                    show(p, AIC(p), drop1(p)["zone:use", "Deviance"] - deviance(p))
                    g <- glm(cost / claims ~ zone * use + use * age, Gamma("log"), paid, weights = claims, control = tight)
                    show(g, AIC(g), summary(g)$dispersion)
                    n <- MASS::glm.nb(claims ~ zone * use + use * age + offset(log(years)), d, control = tight)
                    show(n, AIC(n), n$theta)
                    show(glm(cost / years ~ zone * use + use * age, statmod::tweedie(1.4, 0), d, weights = years, control = tight))
                    options(contrasts = c("contr.sum", "contr.poly"))
                    s <- lm(log10(claims / years + 1) ~ zone * use + age, d)
                    say(coef(s)[1:2], sqrt(diag(vcov(s)))[1:2], drop1(s, ~ ., test = "F")[c("zone", "use", "age", "zone:use"), "F value"], logLik(s))
                    say(coef(lm(log10(claims / years + 1) ~ zone + age, d[d$use == "U1", ]))[1:2])
                    """;
        scratch.Write("book.csv", csv);
        double[][] r =
        [
            .. Repo.Run([Repo.Tool("Rscript"), scratch.Write("fit.R", script)], folder: scratch.Folder)
                .Succeeded()
                .Output.Trim()
                .Split('\n')
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse).ToArray()),
        ];

        var data = Books.Data(csv);
        static double[] Show(ComponentFit fit, params double[] more) =>
            new[] { fit.Terms[0].Levels[2], fit.Terms[2].Levels[0], fit.Terms[3].Levels[10], fit.Terms[4].Levels[2] }
                is var picked
                ?
                [
                    fit.Intercept,
                    .. picked.Select(level => level.Coefficient),
                    fit.InterceptStandardError,
                    .. picked.Select(level => level.StandardError!.Value),
                    fit.Deviance,
                    fit.NullDeviance,
                    .. more,
                ]
                : [];
        var (poisson, gamma) = Fit(data, Rich, new("") { Interactions = Crossed }).Components is [var first, var second]
            ? (first, second)
            : default;
        var mixed = Fit(
            data,
            Rich,
            new("") { Interactions = Crossed, Frequency = CountLaw.NegativeBinomial }
        ).Components[0];
        Close(r[0], Show(poisson, poisson.Aic, poisson.Terms[3].DropTest!.DevianceIncrease), 1e-6);
        Close(r[1], Show(gamma, gamma.Aic, gamma.Dispersion), 1e-5);
        Close(r[2], Show(mixed, mixed.Aic, mixed.Shape!.Value), 1e-5);
        Close(
            r[3],
            Show(Fit(data, Rich, new("", Method.Tweedie) { Interactions = Crossed, Power = 1.4 }).Components[0]),
            1e-5
        );
        var surveys = Fit(
            data,
            Rich,
            new("", Method.Survey1971) { Interactions = [Crossed[0]], Subpopulations = [new("use", ["U1"])] }
        ).Surveys;
        var (whole, part) = (surveys[0], surveys[1]);
        Close(
            r[4],
            [
                whole.CentringTerm,
                whole.Terms[0].Effects[0].Effect,
                whole.CentringStandardError,
                whole.Terms[0].Effects[0].StandardError,
                .. whole.Terms.Select(term => term.FStatistic!.Value),
                whole.LogLikelihood,
            ],
            1e-7
        );
        Close(r[5], [part.CentringTerm, part.Terms[0].Effects[0].Effect], 1e-7);
    }

    [Theory]
    [InlineData(Method.Glm, CountLaw.Poisson)]
    [InlineData(Method.Glm, CountLaw.NegativeBinomial)]
    [InlineData(Method.Tweedie, null)]
    [InlineData(Method.Survey1971, null)]
    public void The_portable_pass_equals_the_vector_one_and_threads_change_nothing(Method method, CountLaw? law)
    {
        var data = Books.Data(Books.Synthetic(70_001));
        var wide = Column.OfLevels("wide", data.Exposure.Select((_, row) => $"{row % 70}"));
        data = data with { Column = data.Column is var others ? name => name == "wide" ? wide : others(name) : null! };
        var model = new Model("", method) { Frequency = law, Interactions = Crossed };
        Factor[] factors = [.. Rich, new("wide"), new("crm") { Transform = Transform.Log }];
        static IEnumerable<double> Figures(ModelFit fit) =>
            fit
                .Components.SelectMany(component => component.Terms)
                .SelectMany(term => term.Levels)
                .Select(level => level.StandardError ?? 0)
                .Concat(
                    fit.Rating!.Perils[0]
                        .Components.SelectMany(component => component.Terms)
                        .SelectMany(term => term.Table.Coefficients)
                );
        var fast = Fit(data, factors, model);
        Within(Figures(fast), Figures(Fit(data, factors, model with { Kernel = GlmKernel.Portable })), 1e-8);
        var alone = new ModelFitter(
            data,
            factors,
            model,
            new Calculation(null, new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler)
        ).Fit();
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
        var fit = Fit(
            Books.Data("years,claims,cost|1,0,0|1,1,30|1,1,60|1,0,0"),
            [],
            new("", Method.Tweedie)
        ).Components[0];
        double claims = 2 * Math.Sqrt(22.5) / fit.Dispersion,
            size = 22.5 / claims;
        double LogDensity(double y) =>
            -claims
            - y / size
            + Math.Log(
                Math.Sqrt(claims / size / y)
                    * MathNet.Numerics.SpecialFunctions.BesselI1(2 * Math.Sqrt(claims * y / size))
            );
        Close(-2 * claims + LogDensity(30) + LogDensity(60), fit.LogLikelihood);
    }

    [Fact]
    public void A_level_without_claims_is_merged_or_shrunk_and_never_free()
    {
        var (data, calculation) = (Books.Data("years,claims,f|10,2,A|10,0,B"), new Calculation());
        var merged = new ModelFitter(data, [new("f")], new(""), calculation).Fit();
        Close([0.1, 0.1], merged.FittedFrequency!);
        Assert.Equal(["B"], calculation.Warned("level_without_claims").Examples);

        // At the penalised maximum, each level's observed less expected claims is the penalty times its effect.
        var shrunk = Fit(data, [new("f")], new("") { Ridge = new(["f"], 2) });
        Assert.InRange(shrunk.FittedFrequency![1], 0.05, 0.1);
        Assert.All(shrunk.Components[0].Terms[0].Levels, level =>
            Close(level.Actual - level.Expected, 2 * level.Coefficient)
        );
    }

    [Fact]
    public void An_aliased_factor_is_named()
    {
        var calculation = new Calculation();
        Close(
            [0.1, 0.2],
            new ModelFitter(
                Books.Data("years,claims,region,fuel|10,1,north,diesel|10,2,south,petrol"),
                [new("region"), new("fuel")],
                new(""),
                calculation
            )
                .Fit()
                .FittedFrequency!
        );
        Assert.Contains("'fuel'", calculation.Warned("aliased").Message);
    }

    [Fact]
    public void Terms_that_isolate_claim_free_rows_do_not_price_them_at_zero()
    {
        var calculation = new Calculation();
        var fit = new ModelFitter(
            Books.Data("years,claims,a,b|30,3,x,p|10,0,y,p|10,2,x,q|10,4,y,q"),
            [new("a"), new("b")],
            new("")
            {
                Interactions =
                [
                    ["a", "b"],
                ],
            },
            calculation
        ).Fit();
        Assert.True(fit.Converged && fit.FittedFrequency!.Min() > 0.05);
        Assert.Contains("no claim at 'y × p'", calculation.Warned("level_without_claims").Message);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_slope_is_right_in_any_unit(double unit) =>
        Close(
            Math.Log(4) / 40_000 / unit,
            Fit(
                Books.Data($"years,claims,v|100,10,{10_000 * unit}|100,40,{50_000 * unit}"),
                [new("v") { Transform = Transform.Linear }]
            )
                .Components[0]
                .Terms[0]
                .Levels[0]
                .Coefficient
        );

    [Fact]
    public void A_fixed_relativity_stands_in_the_table_and_in_the_price()
    {
        var fit = Fit(Books.Data("years,claims,f|10,1,A|10,2,B"), [new("f") { Fixed = [new("B", 1.5)] }]);
        Close(
            [0.12, 1.5, 0.18],
            [fit.Components[0].BaseRate, fit.Components[0].Terms[0].Levels[1].Relativity, fit.FittedFrequency![1]]
        );
    }

    [Fact]
    public void A_ridge_does_not_undo_a_fixed_relativity()
    {
        double[] fitted = Fit(
            Books.Data("years,claims,f|100,10,A|90,9,B|80,30,C"),
            [new("f") { Fixed = [new("B", 1.5)] }],
            new("") { Ridge = new(["f"], 5) }
        ).FittedFrequency!;
        Close(1.5, fitted[1] / fitted[0]);
        Assert.InRange(fitted[2], fitted[0], 30 / 80.0);
    }

    [Fact]
    public void Five_thousand_postcodes_fit_and_cross_validation_finds_their_spread()
    {
        var random = new Random(4);
        double[] effects = [.. Enumerable.Range(0, 5_000).Select(_ => Normal.Sample(random, 0, 0.3))];
        int[] codes = [.. Enumerable.Range(0, 200_000).Select(_ => random.Next(5_000))];
        var postcode = new Column("postcode", codes, [.. effects.Select((_, i) => $"{i}")], null);
        var data = new RatingData(
            [.. codes.Select(_ => 1.0)],
            [.. Enumerable.Range(0, codes.Length)],
            [new("all", [.. codes.Select(code => Poisson.Sample(random, 0.2 * Math.Exp(effects[code])))], null)],
            _ => postcode
        );
        var plain = new ModelFitter(data, [new("postcode")], new(""), new Calculation()).FitFrequency();
        var level = plain.Terms[0].Levels.First(candidate => candidate.Status == LevelStatus.Estimated);
        Close(
            [level.Actual, Math.Sqrt(1 / level.Actual + Math.Pow(plain.InterceptStandardError, 2))],
            [level.Expected, level.StandardError!.Value],
            1e-6
        );

        // The best penalty is 1 / 0.3², about 11.
        Assert.Equal(
            10,
            new ModelFitter(data, [new("postcode")], new("") { Ridge = new(["postcode"]) }, new Calculation())
                .FitFrequency()
                .Penalty
        );
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void Summed_cells_give_the_relativities_of_their_policies(Method method)
    {
        string csv = Books.Synthetic(5_000);
        var cells = Books.Data(
            "years,claims,cost,zone,use|"
                + string.Join(
                    '|',
                    csv.Trim()
                        .Split('\n')
                        .Skip(1)
                        .Select(line => line.Split(','))
                        .GroupBy(row => $"{row[3]},{row[4]}")
                        .Select(cell =>
                            $"{string.Join(',', Enumerable.Range(0, 3).Select(i => cell.Sum(row => decimal.Parse(row[i]))))},{cell.Key}"
                        )
                )
        );
        IEnumerable<double> Relativities(RatingData data) =>
            Fit(data, Rich[..2], new("", method))
                .Components.SelectMany(component => component.Terms)
                .SelectMany(term => term.Levels)
                .Select(level => level.Relativity);
        Close(Relativities(Books.Data(csv)), Relativities(cells));
        Refused("summed cells", () => Fit(cells, [], new("", Method.Survey1971)));
        Refused("summed cells", () => LargeLosses.Analyse(cells, [], 100, null, null, new Calculation()));
    }

    [Fact]
    public void The_Lorenz_curve_is_weighted_by_exposure()
    {
        var ranking = Ranking.Of([0.1, 1], [9, 1], [1, 1]);
        Close([0.4, 0.9, 0.5], [ranking.Gini, ranking.Lift[0].ExposureShare, ranking.Lift[0].LossShare]);
    }

    [Fact]
    public void Folds_keep_a_policy_together_and_prefer_the_true_model()
    {
        // Each policy has two rows, of 0.25 and 0.75 years.
        var data = Books.Data(Books.Synthetic(20_000));
        data = data with
        {
            Policy = [.. data.Policy.Select(row => row / 2)],
            Exposure = [.. data.Policy.Select(row => 0.25 + row % 2 / 2.0)],
        };
        Model[] models = [new("poor") { Factors = ["use"] }, new("true")];
        FoldScore[] scores =
        [
            .. models.SelectMany(model =>
                Enumerable
                    .Range(0, 4)
                    .Select(fold => new ModelFitter(data, Rich, model, new Calculation()).EvaluateFold(4, fold))
            ),
        ];
        Assert.All(scores, score => Assert.True(double.IsInteger(score.Exposure)));
        Close(10_000, scores.Take(4).Sum(score => score.Exposure));
        var ranked = ComparedModel.Rank(scores);
        Assert.Equal("true", ranked[0].Model);
        Assert.True(ranked[0].Gini > ranked[1].Gini + 0.1);
    }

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
        var fit = new ModelFitter(data, [new("a"), new("b")], new("", Method.Survey1971), calculation).Fit();
        var (frequency, cost, line) = (fit.Surveys[0], fit.Surveys[1], fit.Surveys[0].Variance!);
        double worst = frequency.CentringTerm + frequency.Terms.Sum(term => term.Effects[1].Effect),
            worstCost = cost.CentringTerm + cost.Terms.Sum(term => term.Effects[1].Effect);
        var quoter = new Quoter(
            new Loadings { Balance = false }
                .Build(fit.Rating!, data, 1, calculation)
                .Tariff
        );
        double Price(string a, string b) => quoter.Quote([new("a", a), new("b", b)], null, 1, calculation).Premium;
        Close(
            (Math.Pow(10, worst + 1.1513 * (line.Intercept + line.Slope * worst)) - 1)
                * Math.Pow(10, worstCost + 1.1513 * cost.ResidualVariance),
            Price("y", "q"),
            1e-5
        );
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
        var severity = Fit(
            data,
            [new("a"), new("b")],
            new("", Method.Survey1971)
            {
                Interactions =
                [
                    ["a", "b"],
                ],
            }
        )
            .Rating!.Perils[0]
            .Components[1];
        double Cost(int a, int b) =>
            Math.Exp(
                severity.Intercept
                    + severity.Terms.Zip([a, b, 3 * a + b], (term, cell) => term.Table.Coefficients[cell]).Sum()
            );
        Close([100, 600, 1_200], [Cost(0, 0), Cost(1, 1), Cost(1, 2)], 1e-8);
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

    private static ModelFit Fit(RatingData data, Factor[] factors, Model? model = null) =>
        new ModelFitter(data, factors, model ?? new(""), new Calculation()).Fit();
}
