using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

// What a caller who may only quote learns of the published tariffs: their names and their inputs, and no rate.
internal sealed partial class PublishingEndpoint
{
    public override async Task<ListQuoteNamesResponse> ListQuoteNames(
        ListQuoteNamesRequest request,
        ServerCallContext context
    )
    {
        var all = new ListPublishedTariffsRequest { PageSize = request.PageSize, PageToken = request.PageToken };
        var page = await ListPublishedTariffs(all, context);
        return new ListQuoteNamesResponse
        {
            Names = { page.Names.Where(name => name.InForce is not null).Select(name => name.Name) },
            NextPageToken = page.NextPageToken,
        };
    }

    public override async Task<QuoteForm> GetQuoteForm(GetPublishedTariffRequest request, ServerCallContext context)
    {
        var published = await GetPublishedTariff(request, context);
        var version = published.Version;
        var tariff = published.Tariff;
        var ofModel = TariffInputs
            .FactorsOfModel(tariff)
            .Select(rated => new TariffInput(rated.Factor.Column, rated) { IsOfModel = true });
        return new QuoteForm
        {
            Version = new TariffVersion
            {
                Name = version.Name,
                Version = version.Version,
                TariffId = version.TariffId,
                EffectiveTime = version.EffectiveTime,
                State = version.State,
            },
            Currency = tariff.Currency,
            Inputs = { TariffInputs.Of(tariff).Concat(ofModel).Select(Described) },
            Covers = { TariffInputs.Covers(tariff) },
            TakesCoefficient = tariff.Coefficient is not null,
            LimitsRenewals = tariff.Limits is not null,
            AgainstCharged = tariff.Limits is { AgainstCharged: true },
            RateBook = tariff.RateBook is not null,
        };
    }

    private static QuoteInput Described(TariffInput input)
    {
        var factor = input.Rated.Factor;
        var described = new QuoteInput
        {
            Column = input.Column,
            Number = input.IsNumber,
            Levels = { input.IsNumber ? [] : input.Levels },
            TakesOtherLevels = !input.IsNumber && (factor.Fallback.Length > 0 || factor.Location is not null),
            MayBeEmpty = input.MayBeEmpty,
            CoordinateOf = input.IsCoordinate ? factor.Column : "",
            OfModel = input.IsOfModel,
            Age = factor.Age,
        };
        if (input is { IsCoordinate: false, Rated: { HasMinimum: true, HasMaximum: true } fitted })
            (described.Minimum, described.Maximum) = (fitted.Minimum, fitted.Maximum);
        return described;
    }
}
