using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Loads the commission, the variable expense and the profit, which are shares of the premium.</summary>
internal static class PremiumSharesStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Commercial is not { } commercial)
            return null;
        if (commercial is { VariableExpense: 0, Profit: 0 })
        {
            var alone = new Figure("commission", commercial.Commission, "divide by 1 - rate");
            return new PolicyStep(StepKind.Commission, Amount / (1 - alone)) { IsIdle = alone.Value == 0 };
        }

        const string Use = "divide once by 1 - commission - variable expense - profit";
        Figure[] shares =
        [
            new("commission", commercial.Commission, Use),
            new("variable expense", commercial.VariableExpense, Use),
            new("profit", commercial.Profit, Use),
        ];
        var shareLeft = shares.Where(share => share.Value != 0).Aggregate((Formula)1, (left, share) => left - share);
        return new PolicyStep(StepKind.PremiumShares, Amount / shareLeft);
    }
}
