using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A design's numbers, centred and scaled so that their sums keep their digits, and the way back.</summary>
/// <remarks>
/// Centre and unit come from the observations with claims, which are what identifies a slope. So neither a column's
/// origin nor its unit, nor an outlier elsewhere, can make a slope look aliased.
/// </remarks>
internal sealed class Scaling
{
    // By slot. A coefficient in the columns' own units is the sum of weight × scaled effect over its parts.
    private readonly List<(int Slot, double Weight)>[] _parts;

    /// <param name="observed">Each observation's total.</param>
    public Scaling(Design design, double[] observed)
    {
        _parts = [.. Enumerable.Range(0, design.Slots).Select(slot => new List<(int, double)> { (slot, 1) })];
        Reach = new double[design.Slots];
        Array.Fill(Reach, 1);

        List<NumericColumn> columns = [];
        Dictionary<TermSide, ScaledNumber> numbers = [];
        foreach (var (index, term) in design.Terms.Index().Where(entry => entry.Item.HasSlope))
        {
            TermSide[] slopes = Array.FindAll(term.Sides, side => side.IsSlope);
            if (!term.IsPair)
                numbers[slopes[0]] = ScaledNumber.Of(term.Covariates[0], observed);
            ScaledNumber[] own = Array.ConvertAll(slopes, side => numbers[side]);
            var scaled = own.Select(number => number.Scaled).Aggregate(Product);
            foreach (var (cell, slot) in design.SlotsOf(index).Index())
            {
                columns.Add(new NumericColumn(slot, scaled, term.Categories, cell));
                Reach[slot] = own.Aggregate(1.0, (reach, number) => reach * number.Reach);
                if (own is [var only])
                    ExpandSlope(slot, only, design.TotalsSlot(index, cell));
                else
                    ExpandProduct(slot, own, Array.ConvertAll(slopes, side => design.SlotOf(design.MainTerm(side), 0)));
            }
        }

        Columns = [.. columns];
    }

    public NumericColumn[] Columns { get; }

    /// <summary>By slot: the most that one unit of its scaled effect adds to an observation's η.</summary>
    public double[] Reach { get; }

    /// <summary>Effects by slot, per unit of each column and with numbers counted from 0.</summary>
    public double[] InOwnUnits(double[] effects) =>
        Array.ConvertAll(_parts, parts => parts.Sum(part => part.Weight * effects[part.Slot]));

    /// <summary>
    /// The scaled effects, and their weights, whose sum is a slot's coefficient in the columns' own units.
    /// </summary>
    public IReadOnlyList<(int Slot, double Weight)> PartsOf(int slot) => _parts[slot];

    private static Covariate Product(Covariate first, Covariate second)
    {
        int[] rows = Selection.All(first.Codes.Count);
        return new Covariate(rows, Array.ConvertAll(rows, row => first[row] * second[row]));
    }

    /// <summary>b·(x − c) / u = (b / u)·x − b·c / u.</summary>
    /// <param name="constantSlot">Takes the constant: the intercept, or for a slope by level that level.</param>
    private void ExpandSlope(int slot, ScaledNumber number, int constantSlot)
    {
        _parts[slot][0] = (slot, 1 / number.Unit);
        _parts[constantSlot].Add((slot, -number.Centre / number.Unit));
    }

    /// <summary>(x − c)·(y − d) = x·y − d·x − c·y + c·d.</summary>
    private void ExpandProduct(int slot, ScaledNumber[] numbers, int[] mainSlots)
    {
        double unit = numbers[0].Unit * numbers[1].Unit;
        _parts[slot][0] = (slot, 1 / unit);
        _parts[mainSlots[0]].Add((slot, -numbers[1].Centre / unit));
        _parts[mainSlots[1]].Add((slot, -numbers[0].Centre / unit));
        _parts[Design.Intercept].Add((slot, numbers[0].Centre * numbers[1].Centre / unit));
    }

    /// <param name="Scaled">(x − centre) / unit.</param>
    /// <param name="Reach">Its largest size on any observation, and at least 1.</param>
    private sealed record ScaledNumber(Covariate Scaled, double Centre, double Unit, double Reach)
    {
        public static ScaledNumber Of(Covariate number, double[] observed)
        {
            var (used, claims) = CountByCode(number, observed);
            double[] values = number.ValueOfCode;
            double[] anchors = claims.Sum() > 0 ? claims : used;
            double centre = Vectors.Dot(values, anchors) / Math.Max(1, anchors.Sum());
            double FarthestOf(double[] counts) =>
                values
                    .Where((_, code) => counts[code] > 0)
                    .Select(value => Math.Abs(value - centre))
                    .DefaultIfEmpty(0)
                    .Max();

            // A number that is the same on all those rows differs from its mean by rounding alone.
            double rounding = 1e-14 * Math.Abs(centre);
            double farthest = FarthestOf(used);
            double unit = FarthestOf(anchors) > rounding ? FarthestOf(anchors) : Math.Max(farthest, rounding);
            if (unit == 0)
                unit = 1;
            double[] scaled = Array.ConvertAll(values, value => (value - centre) / unit);
            return new ScaledNumber(number with { ValueOfCode = scaled }, centre, unit, Math.Max(1, farthest / unit));
        }

        /// <summary>By distinct value: 1 if an observation has it, and how many with claims do.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static (double[] Used, double[] Claims) CountByCode(Covariate number, double[] observed)
        {
            var used = new double[number.ValueOfCode.Length];
            var claims = new double[used.Length];
            Span<int> buffer = stackalloc int[RowCodes.BlockRows];
            for (int from = 0; from < observed.Length; from += buffer.Length)
            {
                var codes = number.Codes.Read(from, buffer);
                for (int i = 0; i < codes.Length; i++)
                {
                    used[codes[i]] = 1;
                    if (observed[from + i] != 0)
                        claims[codes[i]]++;
                }
            }

            return (used, claims);
        }
    }
}
