using System.Globalization;

namespace Ratewright.Portfolios;

/// <summary>The factors that bring a portfolio to the period being priced. Each array has one entry a period.</summary>
/// <param name="Periods">The periods' numbers.</param>
/// <param name="Sizes">What multiplies each claim: its development times the severity trend.</param>
/// <param name="Development">The part of that which is development.</param>
/// <param name="Counts">Late claims times the frequency trend.</param>
/// <param name="PremiumLevels">What brings premiums to today's rates.</param>
/// <param name="YearsAhead">From the period's middle to that of the year priced; 0 if no such year is named.</param>
/// <param name="FrequencyFactor">
/// The mean of <paramref name="Counts"/> by projected cost. A projected portfolio keeps its recorded claim counts, so
/// whoever prices a year's claims from them multiplies by this.
/// </param>
public sealed record PortfolioProjection(
    int[] Periods,
    double[] Sizes,
    double[] Development,
    double[] Counts,
    double[] PremiumLevels,
    double[] YearsAhead,
    double FrequencyFactor
)
{
    /// <summary>The severity trend moves the claims, so no other inflation may.</summary>
    public bool TrendsSeverity => !Sizes.SequenceEqual(Development);

    /// <summary>The claims at their projected sizes.</summary>
    internal CostTable Apply(CostTable costs)
    {
        var sizeOf = Periods.Zip(Sizes).ToDictionary();
        return costs with
        {
            Amount = [.. costs.Amount.Select((amount, entry) => amount * sizeOf[costs.Period[entry]])],
        };
    }

    internal void Write(Stream stream) =>
        new ArrowTable(
            [
                ("period", Periods),
                ("size", Sizes),
                ("development", Development),
                ("count", Counts),
                ("premium_level", PremiumLevels),
                ("years_ahead", YearsAhead),
            ],
            new Dictionary<string, string>
            {
                ["frequency_factor"] = FrequencyFactor.ToString("R", CultureInfo.InvariantCulture),
            }
        ).Write(stream);

    internal static PortfolioProjection Read(Stream stream)
    {
        var table = ArrowTable.Read(stream);
        return new PortfolioProjection(
            table.Get<int>("period"),
            table.Get<double>("size"),
            table.Get<double>("development"),
            table.Get<double>("count"),
            table.Get<double>("premium_level"),
            table.Get<double>("years_ahead"),
            double.Parse(table.Metadata["frequency_factor"], CultureInfo.InvariantCulture)
        );
    }
}
