using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.ClaimSizes;
using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

/// <summary>Maps the requests and results of claim sizes, and finds a portfolio's single losses.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class ClaimSizeMapping
{
    public static partial V1.PerilSizes ToMessage(PerilSizes sizes);

    [UserMapping(Ignore = true)]
    public static ClaimSizeSettings ToDomain(this V1.ClaimSizeSettings settings) =>
        new(
            settings.Distribution == V1.SizeDistribution.Unspecified ? null : (SizeDistribution)settings.Distribution,
            settings.BasicLimit.If(settings.HasBasicLimit),
            settings.Limits,
            settings.Deductibles
        );

    /// <summary>By peril, the losses whose own amount is known.</summary>
    public static (string Peril, GroundUpLoss[] Losses)[] SingleLosses(
        this Portfolio portfolio,
        Calculation calculation
    )
    {
        Require.That(
            portfolio.Perils.Any(peril => peril.Costs is not null),
            "portfolio_id",
            "the portfolio has no claim amounts"
        );
        Require.That(
            !portfolio.HidesSingleClaims,
            "portfolio_id",
            "summed cells do not show individual losses, so their distribution cannot be fitted"
        );
        int shared = portfolio.Basis.Costs.Count.Count(claims => claims > 1);
        if (shared > 0)
            calculation.Warn(
                "totals_left_out_of_sizes",
                $"{shared:N0} rows have several claims and one total. The distributions of claim sizes are fitted "
                    + "to the rows with one claim. Give a table of individual claims to use them all.",
                shared
            );

        var withCosts = portfolio.Perils.Where(peril => peril.Costs is not null);
        return [.. withCosts.Select(peril => (peril.Name, SingleLossesOf(peril.Costs!)))];
    }

    [UserMapping(Ignore = true)]
    private static GroundUpLoss[] SingleLossesOf(ClaimCosts costs)
    {
        if (costs.Losses is { } losses)
            return losses;

        var payments = costs.Amounts.Where((_, entry) => costs.Counts[entry] == 1);
        return [.. payments.Select(paid => GroundUpLoss.OfPayment(paid))];
    }
}
