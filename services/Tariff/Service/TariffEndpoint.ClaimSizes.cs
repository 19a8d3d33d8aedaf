using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.ClaimSizes;
using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

// The distributions of claim sizes.
public sealed partial class TariffEndpoint
{
    public override async Task<V1.ClaimSizes> FitClaimSizes(V1.FitClaimSizesRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var settings = request.Settings ?? new V1.ClaimSizeSettings();
        return await compute.RunAsync(request, context, calculation =>
        {
            var perils = PerilSizes.Fit(portfolio.SingleLosses(calculation), settings.ToDomain(), calculation);
            var sizes = new V1.ClaimSizes { Perils = { perils.Select(ClaimSizeMapping.ToMessage) } };
            if (settings.HasBasicLimit)
                sizes.BasicLimit = settings.BasicLimit;
            return sizes;
        });
    }
}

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
            "summed cells do not show single losses, so their distribution cannot be fitted"
        );
        int shared = portfolio.Basis.Costs.Count.Count(claims => claims > 1);
        if (shared > 0)
            calculation.Warn(
                "totals_left_out_of_sizes",
                $"{shared:N0} rows have several claims and one total. The distributions of claim sizes are fitted "
                    + "to the rows with one claim.",
                shared
            );

        static GroundUpLoss[] Single(ClaimCosts costs) =>
            costs.Losses
            ??
            [
                .. costs
                    .Amounts.Where((_, entry) => costs.Counts[entry] == 1)
                    .Select(paid => GroundUpLoss.OfPayment(paid)),
            ];
        return
        [
            .. portfolio
                .Perils.Where(peril => peril.Costs is not null)
                .Select(peril => (peril.Name, Single(peril.Costs!))),
        ];
    }
}
