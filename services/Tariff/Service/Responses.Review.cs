using Ratewright.Portfolios;
using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

// The projection, the rate review and monitoring.
internal static partial class Responses
{
    public static partial V1.ChainLadder ToMessage(this ChainLadder ladder);

    [MapperIgnoreSource(nameof(ProjectedPortfolio.Factors))]
    public static partial V1.ProjectedPortfolio ToMessage(this ProjectedPortfolio projected);

    public static partial V1.RateReview ToMessage(this RateReview review);

    public static partial V1.ProtectedColumn ToMessage(this ProtectedColumn column);

    public static partial V1.Mix ToMessage(this Mix mix);

    public static partial V1.Monitoring ToMessage(this Monitoring monitoring);

    /// <summary>The factors that a projected portfolio keeps.</summary>
    public static PortfolioProjection ToStored(this ProjectedPortfolio projected)
    {
        T[] ByPeriod<T>(Func<PeriodFactors, T> factor) => [.. projected.Factors.Select(factor)];

        return new PortfolioProjection(
            ByPeriod(own => own.Period),
            Sizes: ByPeriod(own => own.OnSize),
            Development: ByPeriod(own => own.Development),
            Counts: ByPeriod(own => own.OnCount),
            PremiumLevels: ByPeriod(own => own.PremiumLevel),
            YearsAhead: ByPeriod(own => own.YearsAhead),
            projected.FrequencyFactor
        );
    }
}
