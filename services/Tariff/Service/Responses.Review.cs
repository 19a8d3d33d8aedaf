using Ratewright.Tariff.Engine.Projections;
using Ratewright.Tariff.Engine.Reviews;
using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

// The projection, the rate review and monitoring.
internal static partial class Responses
{
    public static partial V1.ChainLadder ToMessage(this ChainLadder ladder);

    [MapperIgnoreSource(nameof(ProjectedPortfolio.Basis))]
    public static partial V1.ProjectedPortfolio ToMessage(this ProjectedPortfolio projected);

    public static partial V1.RateReview ToMessage(this RateReview review);

    public static partial V1.PriceComparison ToMessage(this PriceComparison comparison);

    public static partial V1.ProtectedColumn ToMessage(this ProtectedColumn column);

    public static partial V1.Mix ToMessage(this Mix mix);

    public static partial V1.Monitoring ToMessage(this Monitoring monitoring);
}
