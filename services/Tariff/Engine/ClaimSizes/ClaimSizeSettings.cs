namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>The limits and deductibles to price. All are amounts of the loss from the ground up.</summary>
/// <param name="Distribution">The one that prices them. Default: the one with the lowest AIC.</param>
/// <param name="BasicLimit">The limit whose factor is 1. Default: none, so that ratios are to the whole mean.</param>
public sealed record ClaimSizeSettings(
    SizeDistribution? Distribution,
    double? BasicLimit,
    IReadOnlyList<double> Limits,
    IReadOnlyList<double> Deductibles
)
{
    private const int MostAmounts = 200;

    internal double Basic => BasicLimit ?? double.PositiveInfinity;

    internal ClaimSizeSettings Checked()
    {
        if (BasicLimit is { } basic)
            Require.Positive(basic, "basic_limit");
        Require.That(Limits.Count <= MostAmounts, "limits", $"give at most {MostAmounts}");
        Require.That(Deductibles.Count <= MostAmounts, "deductibles", $"give at most {MostAmounts}");
        InputException.Each("limits", Limits, limit => Require.Positive(limit, ""));
        InputException.Each("deductibles", Deductibles, CheckedDeductible);
        return this;
    }

    private double CheckedDeductible(double deductible)
    {
        Require.NotNegative(deductible, "");
        Require.That(
            deductible < Basic,
            "",
            $"{deductible} is not below basic_limit, so it would leave nothing to pay"
        );
        return deductible;
    }
}
