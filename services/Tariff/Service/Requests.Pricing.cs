namespace Ratewright.Tariff.Service;

// Large losses, loadings and loaded tariffs.
internal static partial class Requests
{
    public static Capping ToDomain(this V1.Capping capping) =>
        new(
            capping.Cap.If(capping.HasCap),
            capping.Classes.ToDomain(),
            [.. capping.Thresholds.Select(entry => new ClassThreshold(entry.Name, entry.Threshold))]
        )
        {
            PerilCaps = [.. capping.PerilCaps.Select(own => new PerilCap(own.Peril, own.Cap))],
        };

    public static PerilLossSettings ToDomain(this V1.PerilLossSettings own) =>
        new(own.Peril, own.Cap.If(own.HasCap), own.Tail?.Threshold.If(own.Tail.HasThreshold));

    public static InlierSettings ToDomain(this V1.InlierSettings settings, Portfolios.Portfolio portfolio) =>
        new(settings.Classes)
        {
            Alpha = settings.HasAlpha ? settings.Alpha : InlierSettings.DefaultAlpha,
            ClassAlphas = [.. settings.ClassAlphas.Select(entry => (entry.Name, entry.Alpha))],
            Gap = settings.Gap == V1.GapRule.Unspecified ? GapRule.SecondNeighbour : (GapRule)settings.Gap,
            GapPeriod = portfolio.Basis.Calendar.NumberOf(settings.GapPeriod.If(settings.HasGapPeriod)),
            MaxFlaggedShare = settings.HasMaxFlaggedShare
                ? settings.MaxFlaggedShare
                : InlierSettings.DefaultMaxFlaggedShare,
            MergeUnresolved = settings.MergeUnresolved,
            TopFence = settings.TopFence.If(settings.HasTopFence),
            Apply = settings.Apply,
        };

    public static Loadings ToDomain(this V1.Loadings? loadings, double reinsuranceMargin) =>
        new()
        {
            Balance = loadings is not { HasBalance: true, Balance: false },
            ReinsuranceMargin = reinsuranceMargin,
            Safety = (loadings?.Safety ?? new V1.SafetyLoading()).ToDomain(),
            InvestmentIncome = loadings?.InvestmentIncome ?? 0,
            Expenses = loadings?.Expenses ?? 0,
            Tax = loadings?.Tax ?? 0,
            PerilTaxes = [.. loadings?.PerilTaxes.Select(tax => (tax.Peril, tax.Rate)) ?? []],
            Perils = [.. loadings?.Perils.Select(ToDomain) ?? []],
            Commercial = loadings is null
                ? null
                : new(loadings.FixedExpense, loadings.Commission, loadings.MinimumPremium)
                {
                    VariableExpense = loadings.VariableExpense,
                    Profit = loadings.Profit,
                },
        };

    private static PerilLoadingSettings ToDomain(V1.PerilLoadingSettings own) =>
        new(
            own.Peril,
            own.Safety?.ToDomain(),
            own.InvestmentIncome.If(own.HasInvestmentIncome),
            own.Expenses.If(own.HasExpenses),
            own.Tax.If(own.HasTax)
        );

    private static (SafetyPrinciple Principle, double Value) ToDomain(this V1.SafetyLoading safety) =>
        safety switch
        {
            { HasStandardDeviations: true } => (SafetyPrinciple.StandardDeviations, safety.StandardDeviations),
            { HasQuantile: true } => (SafetyPrinciple.Quantile, safety.Quantile),
            _ => (SafetyPrinciple.Proportional, safety.Proportional),
        };
}
