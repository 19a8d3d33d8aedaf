using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Tells a row's total cost from its average cost per claim, by weighing <see cref="CostEvidence"/>.</summary>
internal sealed class CostKind(TableProfile table, Choice count, Choice cost)
{
    private readonly double[] _counts = count.Column.ByRow();
    private readonly double[] _costs = cost.Column.ByRow();

    private string CountName => count.Column.Name;

    public static PerilChoice Judge(TableProfile table, Choice count, Choice cost)
    {
        // With one claim a row the two are the same.
        if (count.Column.Max <= 1)
            return new PerilChoice(count, cost);
        var kind = new CostKind(table, count, cost);
        return kind.ByTwin() ?? kind.ByName() ?? kind.ByGrowth();
    }

    private PerilChoice? ByTwin()
    {
        foreach (var other in table.FreeNumbers.Where(column => column != cost.Column))
        {
            var sign = CostEvidence.OfTwin(_counts, _costs, other.ByRow());
            if (sign == CostSign.Total)
                return Total(Verdict.Sure($"a total: {other.Name} is this over {CountName}"));
            if (sign == CostSign.Average)
                return Average(Verdict.Sure($"an average per claim: {other.Name} is this times {CountName}"));
        }

        return null;
    }

    private PerilChoice? ByName() =>
        (CostEvidence.OfName(cost.Column.Name), CostEvidence.OfGrowth(_counts, _costs)) switch
        {
            (CostSign.Total, CostSign.Average) => Total(
                Doubt($"a total by its name, though it does not grow with {CountName}; else write claim_average")
            ),
            (CostSign.Total, _) => Total(cost.Verdict),
            (CostSign.Average, CostSign.Total) => Average(
                Doubt($"an average by its name, though it grows with {CountName}; for a total, write claim_amount")
            ),
            (CostSign.Average, _) => Average(Verdict.Sure("an average per claim, by its name")),
            _ => null,
        };

    private PerilChoice ByGrowth()
    {
        bool isSeverity = CostEvidence.IsNamedSeverity(cost.Column.Name);
        bool isWhole = cost.Column.IsNamed(Names.WholeCost);
        string isFlat = $"it does not grow with {CountName}";
        return CostEvidence.OfGrowth(_counts, _costs) switch
        {
            CostSign.Total when isSeverity => Total(
                Doubt($"its name suggests an average, but it grows with {CountName} as a total does")
            ),
            CostSign.Total => Total(cost.Verdict),
            CostSign.Average when isSeverity => Average(Verdict.Sure($"an average per claim: {isFlat}")),
            CostSign.Average when isWhole => Total(
                Doubt($"a whole cost by its name, though {isFlat}; for an average, write claim_average")
            ),
            CostSign.Average => Average(
                Doubt($"{isFlat}, so it is taken as an average; for a total, write claim_amount")
            ),
            _ when isSeverity => Average(Doubt("an average per claim, by its name; for a total, write claim_amount")),
            _ when isWhole => Total(cost.Verdict),
            _ => Total(Doubt("taken as the row's total; for an average per claim, write claim_average")),
        };
    }

    /// <summary>A doubt that weighs as much as the two readings differ.</summary>
    private Verdict Doubt(string reason)
    {
        double asAverage = _costs.Zip(_counts, (amount, claims) => amount * claims).Where(double.IsFinite).Sum();
        return Verdict.Unsure(reason, stake: asAverage / cost.Column.Sum);
    }

    private PerilChoice Total(Verdict verdict) => new(count, cost with { Verdict = verdict });

    private PerilChoice Average(Verdict verdict) => new(count, cost with { Verdict = verdict }, CostIsAverage: true);
}
