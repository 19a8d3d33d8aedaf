namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>By cell, the two sums from which a table's loss follows exactly, whatever its effects become.</summary>
internal sealed record CellSums(double[] Fitted, double[] Actual)
{
    /// <summary>By cell, the expected information on its effect: about its claims, over the dispersion.</summary>
    public double[] Information(double dispersion) => Array.ConvertAll(Fitted, fitted => fitted / dispersion);

    /// <summary>What a cell's rate would be multiplied by if it were fitted alone; 1 without data.</summary>
    public double Ratio(int cell) => Fitted[cell] > 0 ? Actual[cell] / Fitted[cell] : 1;

    /// <summary>What that would gain in log-likelihood, at a dispersion of 1: half of the cell's deviance.</summary>
    public double Gain(int cell, double power)
    {
        double r = Ratio(cell);
        double perFitted = power switch
        {
            1 => (r > 0 ? r * Math.Log(r) : 0) - r + 1,
            2 => r - 1 - Math.Log(r),
            _ => (1 - Math.Pow(r, 2 - power)) / (2 - power) + (r - Math.Pow(r, 2 - power)) / (power - 1),
        };
        return Fitted[cell] * perFitted;
    }

    /// <summary>The sums after an amount is added to each cell's η.</summary>
    public CellSums Moved(double[] change, double power) =>
        new(
            [.. Fitted.Zip(change, (fitted, amount) => fitted * Math.Exp((2 - power) * amount))],
            [.. Actual.Zip(change, (actual, amount) => actual * Math.Exp((1 - power) * amount))]
        );
}
