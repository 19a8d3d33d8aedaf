namespace Ratewright.Tariffs;

/// <summary>One factor's part in a marked cell.</summary>
/// <param name="Factor">Its place in a risk.</param>
/// <param name="Places">Among the factor's levels; empty for a range of its number, or for a missing one.</param>
internal sealed record MarkedSide(int Factor, int[] Places, double? From, double? Below, string Label)
{
    /// <summary>It holds the policies that lack the factor's number.</summary>
    public bool IsOfMissing => Places.Length == 0 && From is null && Below is null;

    public static MarkedSide Of(RuleSide side, RiskReader reader)
    {
        int index = reader.IndexOf(side.Column);
        Require.That(index >= 0, "sides", $"the rate book has no factor '{side.Column}'");
        var factor = reader.Factors[index];
        bool isRange = side.From is not null || side.Below is not null;
        bool isByLevels = side.Levels.Count > 0;
        Require.That(isRange != isByLevels, "sides", $"'{side.Column}' needs either levels or a range");
        if (isRange)
        {
            bool isInOrder = (side.From ?? double.MinValue) < (side.Below ?? double.MaxValue);
            bool isFinite = double.IsFinite(side.From ?? 0) && double.IsFinite(side.Below ?? 0);
            Require.That(factor.TakesNumber, "sides", $"'{side.Column}' has levels, and no range");
            Require.That(isInOrder && isFinite, "sides", $"'{side.Column}' needs a finite range that is not empty");
            return new MarkedSide(index, [], side.From, side.Below, $"{factor.Column} {RangeLabel(side)}");
        }

        string label = $"{factor.Column} = {string.Join(" or ", side.Levels)}";
        if (factor.Factor.IsNumeric && side.Levels is [TableAxis.MissingLabel])
            return new MarkedSide(index, [], null, null, label);

        int PlaceOf(string level) =>
            factor.PlaceOf(level) ?? throw new InputException("sides", $"'{side.Column}' has no level '{level}'");
        return new MarkedSide(index, [.. side.Levels.Select(PlaceOf)], null, null, label);
    }

    public bool Holds(FactorValue value)
    {
        if (Places.Length > 0)
            return Places.Contains(value.Level);
        if (IsOfMissing)
            return double.IsNaN(value.Number);
        return value.Number >= (From ?? double.NegativeInfinity) && value.Number < (Below ?? double.PositiveInfinity);
    }

    private static string RangeLabel(RuleSide side) =>
        side switch
        {
            { From: null } => $"< {side.Below}",
            { Below: null } => $">= {side.From}",
            _ => $"in [{side.From}, {side.Below})",
        };
}
