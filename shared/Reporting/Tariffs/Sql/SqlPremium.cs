using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Reporting;

/// <summary>From the fitted rates to a year's premium in SQL: loadings, commercial terms, limits and tax.</summary>
/// <param name="coefficient">The policy's bonus-malus coefficient as a ratio, or 1.</param>
/// <param name="currentPremium">A renewal's annual premium before tax; null to price new business only.</param>
internal sealed class SqlPremium(TariffMessage tariff, string coefficient, string? currentPremium)
{
    public const string Premium = "premium";
    public const string PurePremium = "pure_premium";

    private readonly PerilMultipliers[] _perils =
    [
        .. tariff.Loadings.Select(peril => PerilMultipliers.Of(peril, tariff)),
    ];

    /// <summary>The claims expected in a year; null if some peril has no frequency.</summary>
    public string? ExpectedClaims =>
        tariff.Rating.Perils.All(peril => peril.Components[0].Response == Response.Frequency)
            ? $"({SumOverPerils(peril => $"{RateColumn(peril, 0)} * {Sql.Number(_perils[peril].Claims)}")}) * "
                + $"{coefficient}"
            : null;

    public static string RateColumn(int peril, int component) => $"rate_{peril + 1}_{component + 1}";

    public void AddStages(SqlQuery query)
    {
        (string, string)[] amounts =
        [
            ($"({Costs(peril => peril.Pure)}) * {coefficient}", PurePremium),
            (Costs(peril => peril.Taxed / peril.Tax), "loaded"),
            (Costs(peril => peril.Taxed), "taxed"),
        ];
        query.AddStage("amounts", "The perils' costs with their loadings: pure, before tax and after it", amounts);

        string beforeTax = $"loaded * {coefficient}";
        if (tariff.Commercial is { } commercial)
        {
            string needed =
                $"({beforeTax} + {Sql.Number(commercial.FixedExpense)}) / {Sql.Number(1 - commercial.Commission)}";
            string minimum = Sql.Number(commercial.MinimumPremium);
            string charged = Sql.Case([($"{needed} < {minimum}", minimum)], needed);
            query.AddStage(
                "commercial",
                "The fixed expense, commission and the minimum premium",
                [(charged, "charged")]
            );
            beforeTax = "charged";
        }

        if (tariff.Limits is { } limits && currentPremium is not null)
        {
            query.AddStage("renewals", "The limits on a renewal's change", [(Limited(beforeTax, limits), "limited")]);
            beforeTax = "limited";
        }

        query.AddStage(
            "premiums",
            "Tax, at each peril's rate on its share",
            [($"{beforeTax} * taxed / NULLIF(loaded, 0)", Premium)]
        );
    }

    private string Limited(string premium, ChangeLimits limits)
    {
        string scaled = $"{premium} * {Sql.Number(limits.Scale)}";
        string highest = $"{currentPremium} * {Sql.Number(1 + limits.MaxIncrease)}";
        string lowest = $"{currentPremium} * {Sql.Number(1 - limits.MaxDecrease)}";
        List<(string, string)> branches = [($"{currentPremium} IS NULL", premium)];
        if (limits.HasMaxIncrease)
            branches.Add(($"{scaled} > {highest}", highest));
        if (limits.HasMaxDecrease)
            branches.Add(($"{scaled} < {lowest}", lowest));
        return Sql.Case(branches, scaled);
    }

    private string Costs(Func<PerilMultipliers, double> multiplier) =>
        SumOverPerils(peril =>
        {
            var rates = tariff.Rating.Perils[peril].Components.Select((_, component) => RateColumn(peril, component));
            return string.Join(" * ", [.. rates, Sql.Number(multiplier(_perils[peril]))]);
        });

    private string SumOverPerils(Func<int, string> amount) =>
        string.Join(" + ", Enumerable.Range(0, _perils.Length).Select(amount));

    /// <summary>What one peril's loadings come to.</summary>
    /// <param name="Pure">From the fitted cost to the pure premium.</param>
    /// <param name="Taxed">From the fitted cost to the amount after all loadings and tax.</param>
    /// <param name="Tax">1 + the rate of tax.</param>
    /// <param name="Claims">From the fitted frequency to the expected claims.</param>
    private sealed record PerilMultipliers(double Pure, double Taxed, double Tax, double Claims)
    {
        public static PerilMultipliers Of(PerilLoadings loadings, TariffMessage tariff)
        {
            var first = new PerilMultipliers(Pure: 1, Taxed: 1, Tax: 1, Claims: BalanceOfClaims(loadings, tariff));
            return loadings.Steps.Aggregate(first, (before, step) => before.After(step));
        }

        // As in a quote, a tariff that does not state it takes the balance that a coefficient made necessary.
        private static double BalanceOfClaims(PerilLoadings loadings, TariffMessage tariff)
        {
            if (loadings.HasClaimsBalance)
                return loadings.ClaimsBalance;
            var balances = loadings.Steps.Where(step => step.Kind == StepKind.Balance);
            return tariff.Coefficient is { Offset: false }
                ? balances.Aggregate(1.0, (product, step) => product * (1 + step.Rate))
                : 1;
        }

        private PerilMultipliers After(Loading step)
        {
            double growth = 1 + step.Rate;
            return step.Kind switch
            {
                StepKind.Balance or StepKind.LargeLosses => this with { Pure = Pure * growth, Taxed = Taxed * growth },
                StepKind.FrequencyTrend => this with
                {
                    Pure = Pure * growth,
                    Taxed = Taxed * growth,
                    Claims = Claims * growth,
                },
                StepKind.Tax => this with { Taxed = Taxed * growth, Tax = Tax * growth },
                StepKind.Reinsurance or StepKind.Safety or StepKind.InvestmentIncome or StepKind.Expenses => this with
                {
                    Taxed = Taxed + step.Rate * Pure,
                },
                _ => throw new InputException("loadings", $"{step.Kind} is no loading that this release can export"),
            };
        }
    }
}
