using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;
using Engine = Ratewright.Tariff.Engine;

namespace Ratewright.StudyFiles;

/// <summary>The faults of a study that show without its data, so that it is refused before any file is sent.</summary>
/// <remarks>The services check every request again, and what depends on the data only they can check.</remarks>
internal static class SettingChecks
{
    /// <exception cref="InputException">Its field is the key at fault.</exception>
    public static void Run(StudySpec spec)
    {
        CheckFactors(spec);
        if (spec.Projection is { } projection)
            CheckProjection(projection);
        if (spec.LargeLosses is { HasCap: true } largeLosses)
            Require.Positive(largeLosses.Cap, "large_losses.cap");
        if (spec.Tariff?.Loadings is { } loadings)
            CheckLoadings(loadings);
        if (spec.Tariff?.Review is { } review)
            CheckLimits(review);
        if (spec.RateBook is { } book)
            CheckRateBook(book);
        if (spec.Reinsurance is { } reinsurance)
            CheckLayers(reinsurance);
        if (spec.BonusMalus?.Hunger is { } hunger)
            Require.Positive(hunger.Interest, "bonus_malus.hunger.interest");
    }

    private static void CheckFactors(StudySpec spec)
    {
        static bool Check(Factor factor)
        {
            Require.That(factor.Column.Length > 0, "column", "is needed");
            Require.That(
                factor.Breaks.Zip(factor.Breaks.Skip(1)).All(pair => pair.First < pair.Second),
                "breaks",
                "must be in increasing order"
            );
            RatingMessages.ToDomain(factor).Check();
            return true;
        }

        foreach (var (place, factor) in spec.Factors.Index())
            InputException.Within($"factors[{place}]", () => Check(factor));
    }

    private static void CheckProjection(ProjectionSettings projection)
    {
        void CheckTrend(double rate, string owner, string key)
        {
            PlausibleRates.CheckTrend(rate, $"{owner}.{key}");
            Require.That(
                rate == 0 || projection.HasTo || projection.Effective.Length > 0,
                "projection.to",
                $"is needed with a {key}: give the year being priced, "
                    + "or give the effective date of the new rates as projection.effective"
            );
        }

        CheckTrend(projection.SeverityTrend, "projection", "severity_trend");
        CheckTrend(projection.FrequencyTrend, "projection", "frequency_trend");
        foreach (var (place, own) in projection.Perils.Index())
        {
            CheckTrend(own.SeverityTrend, $"projection.perils[{place}]", "severity_trend");
            CheckTrend(own.FrequencyTrend, $"projection.perils[{place}]", "frequency_trend");
        }

        Require.That(
            !projection.HasTo || projection.Effective.Length == 0,
            "projection.effective",
            "give this or projection.to, not both"
        );
        Require.That(
            projection.RateChanges.Count == 0 || projection.PremiumLevels.Count == 0,
            "projection.rate_changes",
            "give these or premium_levels, not both"
        );
        foreach (var (place, period) in projection.Development.Index())
        {
            if (period.HasFactor)
                Require.Positive(period.Factor, $"projection.development[{place}].factor");
            if (period.HasCountFactor)
                Require.Positive(period.CountFactor, $"projection.development[{place}].count_factor");
        }
    }

    private static void CheckLoadings(Loadings loadings)
    {
        const string Key = "tariff.loadings";
        PlausibleRates.CheckLoading(loadings.Expenses, $"{Key}.expenses");
        PlausibleRates.CheckLoading(loadings.Tax, $"{Key}.tax");
        Require.BelowOne(loadings.InvestmentIncome, $"{Key}.investment_income");
        foreach (var (place, tax) in loadings.PerilTaxes.Index())
            PlausibleRates.CheckLoading(tax.Rate, $"{Key}.peril_taxes[{place}].rate");
        foreach (var (place, own) in loadings.Perils.Index())
        {
            PlausibleRates.CheckLoading(own.Expenses, $"{Key}.perils[{place}].expenses");
            PlausibleRates.CheckLoading(own.Tax, $"{Key}.perils[{place}].tax");
        }

        var commercial = new Engine.CommercialLoadings(
            loadings.FixedExpense,
            loadings.Commission,
            loadings.MinimumPremium
        )
        {
            VariableExpense = loadings.VariableExpense,
            Profit = loadings.Profit,
        };
        commercial.Check(Key);
    }

    private static void CheckLimits(ReviewSettings review)
    {
        var limits = new Engine.ChangeLimits(
            review.HasMaxIncrease ? review.MaxIncrease : null,
            review.HasMaxDecrease ? review.MaxDecrease : null
        );
        limits.Check("tariff.review");
    }

    private static void CheckRateBook(RateBookSettings book)
    {
        Require.That(book.Move is >= 0 and <= 1, "rate_book.move", $"must be from 0 to 1, not {book.Move}");
        PlausibleRates.CheckChange(book.Change, "rate_book.change");
        Require.NotNegative(book.Fee, "rate_book.fee");
        Require.NotNegative(book.Minimum, "rate_book.minimum");
    }

    private static void CheckLayers(ReinsuranceSection reinsurance)
    {
        foreach (var (place, layer) in reinsurance.Layers.Index())
        {
            string key = $"reinsurance.layers[{place}]";
            Require.NotNegative(layer.Attachment, $"{key}.attachment");
            if (layer.HasLimit)
                Require.Positive(layer.Limit, $"{key}.limit");
            if (layer.HasShare)
                Require.Share(layer.Share, $"{key}.share");
        }
    }
}
