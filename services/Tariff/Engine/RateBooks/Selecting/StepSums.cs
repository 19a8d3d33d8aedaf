namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One row at the end of a step. Amounts are for its years.</summary>
/// <param name="Before">Its premium before the step.</param>
/// <param name="AtOldBases">Its premium after the step, had the base rates stayed.</param>
/// <param name="Years">0 if the book does not price it.</param>
internal readonly record struct RowStep(
    double Before,
    double AtOldBases,
    double Premium,
    double Technical,
    double Years
);

/// <summary>What one step does to some of the rows.</summary>
internal struct StepSums
{
    /// <summary>A premium within this share of the technical one counts as neither above nor below it.</summary>
    private const double Near = 0.01;

    // Changes of premium: at the old base rates, and at the new ones without their signs and with them.
    private double _effect;
    private double _moved;
    private double _net;

    // Exposure: in all, and where the premium is above and below the technical one.
    private double _years;
    private double _yearsAbove;
    private double _yearsBelow;

    // The gaps between premium and technical premium, without their signs.
    private double _offTechnical;

    // The rows that the selection does not touch, and then those that it does.
    private double _premium;
    private double _technical;
    private double _touchedYears;
    private double _touchedPremium;
    private double _touchedTechnical;

    /// <summary>A step with what it does to the premiums, from the sums of all the rows.</summary>
    public static ChoiceCost WithPremiumEffects(ChoiceCost choice, StepSums[] parts)
    {
        // rises + cuts = moved and rises − cuts = net, so the larger of the two is (moved + |net|) / 2.
        double moved = parts.Sum(part => part._moved);
        double net = parts.Sum(part => part._net);
        bool isOfBases = choice.Kind is ChoiceKind.Change or ChoiceKind.BaseRounding;
        return choice with
        {
            Exposure = parts.Sum(part => part._touchedYears),
            PremiumEffect = isOfBases ? net : parts.Sum(part => part._effect),
            PremiumMoved = (moved + Math.Abs(net)) / 2,
        };
    }

    /// <summary>A step with how far it leaves the premiums from the technical ones.</summary>
    public static ChoiceCost AgainstTechnical(ChoiceCost choice, StepSums[] parts)
    {
        static double? Over(double premium, double technical) => technical > 0 ? premium / technical - 1 : null;

        double years = parts.Sum(part => part._years);
        double off = parts.Sum(part => part._offTechnical);
        double surplus = parts.Sum(part =>
            part._premium + part._touchedPremium - part._technical - part._touchedTechnical
        );
        return choice with
        {
            CellsOverTechnical = Over(
                parts.Sum(part => part._touchedPremium),
                parts.Sum(part => part._touchedTechnical)
            ),
            OthersOverTechnical = choice.Selection is null
                ? null
                : Over(parts.Sum(part => part._premium), parts.Sum(part => part._technical)),
            ShareAbove = parts.Sum(part => part._yearsAbove) / years,
            ShareBelow = parts.Sum(part => part._yearsBelow) / years,
            PremiumAbove = Math.Max(0, off + surplus) / 2,
            PremiumBelow = Math.Max(0, off - surplus) / 2,
        };
    }

    /// <param name="touchedYears">Its years if a selection touches it, even to decline it; else 0.</param>
    public void Add(in RowStep row, double touchedYears)
    {
        _effect += row.AtOldBases - row.Before;
        _touchedYears += touchedYears;
        if (row.Years == 0)
            return;

        _moved += Math.Abs(row.Premium - row.Before);
        _net += row.Premium - row.Before;
        _years += row.Years;

        // Multiplying by 0 or 1 avoids a branch, which the processor would often mispredict here.
        _yearsAbove += row.Years * Convert.ToInt32(row.Premium > (1 + Near) * row.Technical);
        _yearsBelow += row.Years * Convert.ToInt32(row.Premium < (1 - Near) * row.Technical);
        _offTechnical += Math.Abs(row.Premium - row.Technical);
        if (touchedYears > 0)
        {
            _touchedPremium += row.Premium;
            _touchedTechnical += row.Technical;
        }
        else
        {
            _premium += row.Premium;
            _technical += row.Technical;
        }
    }
}
