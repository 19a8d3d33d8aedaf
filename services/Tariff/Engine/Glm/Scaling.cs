namespace Ratewright.Tariff.Engine;

/// <summary>A design's numbers, centred and scaled so that their sums keep their digits, and the way back.</summary>
internal sealed class Scaling
{
    // By slot. A coefficient in the columns' own units is the sum of weight × scaled effect over its parts.
    private readonly List<(int Slot, double Weight)>[] _parts;

    public Scaling(Design design, SlotStorage storage)
    {
        _parts = [.. Enumerable.Range(0, design.Slots).Select(slot => new List<(int, double)> { (slot, 1) })];
        List<NumericColumn> columns = [];
        foreach (var (index, term) in design.Terms.Index().Where(entry => entry.Item.HasSlope))
        {
            var covariate = term.Covariates.Aggregate(Product);
            bool isScaled = storage != SlotStorage.Dense;
            double centre = isScaled && term.Categories is null ? covariate.ValueOfCode.Average() : 0;
            double reach = covariate.ValueOfCode.Max(value => Math.Abs(value - centre));
            double scale = isScaled && reach > 0 ? reach : 1;
            var scaled = covariate with
            {
                ValueOfCode = Array.ConvertAll(covariate.ValueOfCode, value => (value - centre) / scale),
            };
            foreach (var (cell, slot) in design.SlotsOf(index).Index())
            {
                columns.Add(new NumericColumn(slot, scaled, term.Categories, cell));
                _parts[slot][0] = (slot, 1 / scale);
                _parts[Design.Intercept].Add((slot, -centre / scale));
            }
        }

        Columns = [.. columns];
    }

    public NumericColumn[] Columns { get; }

    /// <summary>Effects by slot, per unit of each column and with numbers counted from 0.</summary>
    public double[] InOwnUnits(double[] effects) =>
        Array.ConvertAll(_parts, parts => parts.Sum(part => part.Weight * effects[part.Slot]));

    /// <summary>The scaled effects, and their weights, whose sum is a slot's coefficient in the columns' own units.</summary>
    public IReadOnlyList<(int Slot, double Weight)> PartsOf(int slot) => _parts[slot];

    private static Covariate Product(Covariate first, Covariate second)
    {
        int[] rows = Selection.All(first.Codes.Length);
        return new Covariate(rows, Array.ConvertAll(rows, row => first[row] * second[row]));
    }
}
