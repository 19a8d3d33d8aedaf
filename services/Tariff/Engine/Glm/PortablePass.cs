namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The pass as the textbook writes it, row by row, for processors without vector instructions.</summary>
internal sealed class PortablePass(Design design, Calculation calculation) : IRowPass
{
    private const int RowsBetweenChecks = 65_536;

    public NormalEquations Accumulate(
        Family family,
        double[] observed,
        double[] exposure,
        double[] effects,
        Curvature kind
    )
    {
        var sums = new NormalEquations(design);
        var entries = new (int Slot, double Value)[1 + design.Categoricals.Length + design.Numerics.Length];
        for (int row = 0; row < design.Rows; row++)
        {
            if (row % RowsBetweenChecks == 0)
                calculation.ThrowIfCancelled();
            var (loss, slope, curvature) = family.Row(observed[row], exposure[row], Read(row, entries, effects), kind);
            sums.Loss += loss;
            for (int i = 0; i < entries.Length; i++)
            {
                sums.Score[entries[i].Slot] += slope * entries[i].Value;

                // The large factor has no diagonal entries of its own: those against the intercept serve.
                int last = entries[i].Slot < design.DenseSlots ? i : i - 1;
                for (int j = last; j >= 0; j--)
                    sums[entries[i].Slot, entries[j].Slot] += curvature * entries[i].Value * entries[j].Value;
            }
        }

        return sums;
    }

    public double[] Predict(double[] effects)
    {
        var entries = new (int Slot, double Value)[1 + design.Categoricals.Length + design.Numerics.Length];
        return [.. Enumerable.Range(0, design.Rows).Select(row => Read(row, entries, effects))];
    }

    /// <summary>Fills in a row's entries of the design matrix, and returns its η.</summary>
    private double Read(int row, (int Slot, double Value)[] entries, double[] effects)
    {
        int next = 0;
        entries[next++] = (Design.Intercept, 1);
        foreach (var (first, categories) in design.Categoricals)
            entries[next++] = (first + categories[row], 1);
        foreach (var column in design.Numerics)
            entries[next++] = (column.Slot, column[row]);
        double eta = 0;
        foreach (var (slot, value) in entries)
            eta += effects[slot] * value;
        return eta;
    }
}
