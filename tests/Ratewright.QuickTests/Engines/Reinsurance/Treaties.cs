using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;

namespace Ratewright.Tests;

/// <summary>Short ways to price layers on assumed losses.</summary>
internal static class Treaties
{
    public static LayerPrices Prices(Layer layer, LossAssumptions losses, Calculation? calculation = null)
    {
        var tower = new Tower([layer]) { Losses = losses };
        return tower.Price(calculation ?? new Calculation());
    }

    public static LayerModel ModelOf(Layer layer, LossAssumptions losses, Calculation? calculation = null) =>
        Prices(layer, losses, calculation).Layers[0].Model!;
}
