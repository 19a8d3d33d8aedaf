using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>Synthetic tariffs with covers, and rate books, whose prices can be worked out by hand.</summary>
public static class CoverTariffs
{
    /// <summary>
    /// Liability costs 100 and is held by all. Own damage costs 300, or 240 with the high excess, and is held under the
    /// formula Full. Glass costs 20, and is held by those who pay for it.
    /// </summary>
    public static TariffMessage ThreeCovers()
    {
        var tariff = Expect.Json<TariffMessage>(
            """
            {'format_version': 3, 'currency': 'EUR', 'commercial': {'fixed_expense': 40, 'commission': 0.2},
             'rating': {'factors': [{'factor': {'column': 'Excess'}, 'levels': ['low', 'high']}]},
             'covers': [{'peril': 'own damage', 'where': [{'column': 'Formula', 'levels': ['Full']}]},
                        {'peril': 'glass', 'premium': ['Front', 'Side']}]}
            """
        );
        tariff.Rating.Perils.Add([
            Peril("liability", 100),
            Peril("own damage", 300, Table(["Excess"], 1, 0.8)),
            Peril("glass", 20),
        ]);
        tariff.Loadings.Add([
            Loaded("liability", 0.2, 0.33),
            Loaded("own damage", 0.2, 0.18),
            Loaded("glass", 0.2, 0.18),
        ]);
        return tariff;
    }

    /// <summary>
    /// The greater of 260 and 310 × zone × age + 35, taxed at 10%. Its model has other bands and one more factor.
    /// </summary>
    public static TariffMessage RateBook()
    {
        var tariff = Expect.Json<TariffMessage>(
            """
            {'format_version': 3, 'currency': 'EUR', 'commercial': {'fixed_expense': 35, 'minimum_premium': 260},
             'rating': {'factors': [
               {'factor': {'column': 'Zone', 'fallback': '(other)'}, 'levels': ['Rural', 'Town', 'City', '(other)']},
               {'factor': {'column': 'Age', 'transform': 'TRANSFORM_SMOOTH'}}]},
             'rate_book': {
              'model': {'factors': [{'factor': {'column': 'Age', 'breaks': [30]}, 'levels': ['< 30', '>= 30']},
                                    {'factor': {'column': 'Fuel'}, 'levels': ['petrol', 'diesel']}]},
              'model_loadings': [{'peril': 'all', 'steps': [{'kind': 'STEP_KIND_LARGE_LOSSES', 'rate': 0.1},
                                                            {'kind': 'STEP_KIND_EXPENSES', 'rate': 0.3}]}],
              'rules': [
               {'action': 'RULE_ACTION_UNRATED', 'sides': [{'column': 'Age', 'below': 18}]},
               {'action': 'RULE_ACTION_DECLINE', 'reason': 'theft',
                'sides': [{'column': 'Zone', 'levels': ['City']}, {'column': 'Age', 'from': 18, 'below': 21}]},
               {'action': 'RULE_ACTION_REFER', 'reason': 'needs a medical', 'sides': [{'column': 'Age', 'from': 85}]}]}}
            """
        );
        var ages = new Term
        {
            Factors = { "Age" },
            Banded = new BandedTable
            {
                Sides = { new TableSide { Breaks = { 26, 70 } } },
                Coefficients = { new[] { 1.9, 1, 1.25 }.Select(relativity => Math.Log(relativity)) },
            },
        };
        tariff.Rating.Perils.Add(Peril("all", 310, Table(["Zone"], 0.7, 1, 1.45, 1.2), ages));
        tariff.Loadings.Add(Loaded("all", 0, 0.1));
        tariff.RateBook.Model.Perils.Add(Peril("all", 200, Table(["Age"], 1.5, 1), Table(["Fuel"], 1, 1.1)));
        return tariff;
    }

    /// <summary>Caps of +25% and −10%, a scale of 1.1 on everyone, and the ceiling of the new business price.</summary>
    public static ChangeLimits EveryRenewalSetting() =>
        new()
        {
            MaxIncrease = 0.25,
            MaxDecrease = 0.1,
            Scale = 1.1,
            ScalesNewBusiness = true,
            NewBusinessCeiling = true,
        };

    /// <summary>A request with values written as <c>Zone=City Age=25</c>.</summary>
    public static QuoteRequest Request(string tariffId, string values, params string[] covers)
    {
        static RiskValue Value(string[] pair) =>
            double.TryParse(pair[1], out double number)
                ? new RiskValue { Column = pair[0], Number = number }
                : new RiskValue { Column = pair[0], Level = pair[1] };

        var pairs = values.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        return new QuoteRequest
        {
            TariffId = tariffId,
            Values = { pairs.Select(Value) },
            Covers = { covers },
        };
    }

    private static PerilRating Peril(string name, double baseRate, params Term[] terms)
    {
        var cost = new Component
        {
            Response = Response.PurePremium,
            Link = Link.Log,
            Intercept = Math.Log(baseRate),
            Terms = { terms },
        };
        return new PerilRating { Peril = name, Components = { cost } };
    }

    private static Term Table(string[] factors, params double[] relativities) =>
        new()
        {
            Factors = { factors },
            Table = new CoefficientTable { Coefficients = { relativities.Select(relativity => Math.Log(relativity)) } },
        };

    private static PerilLoadings Loaded(string peril, double expenses, double tax)
    {
        Loading[] steps =
        [
            new() { Kind = StepKind.Expenses, Rate = expenses },
            new() { Kind = StepKind.Tax, Rate = tax },
        ];
        return new PerilLoadings { Peril = peril, Steps = { steps.Where(step => step.Rate != 0) } };
    }
}
