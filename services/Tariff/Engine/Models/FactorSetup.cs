namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Settles once, on the whole portfolio, what a study's factors leave unsaid. Every peril and fold then agrees.
/// </summary>
internal static class FactorSetup
{
    /// <summary>The factors, and after them each parent that is no factor yet.</summary>
    /// <exception cref="InputException">Some settings do not go together, or the parents run in a circle.</exception>
    public static Factor[] WithParents(IReadOnlyList<Factor> given)
    {
        List<Factor> factors = [.. given.Select(AsNeutralised)];
        Factor Nested(Factor factor)
        {
            factor.Check();
            if (!factor.IsNested)
                return factor;
            Require.That(
                factor.Fallback.Length == 0 || factor.NamesMean,
                "fallback",
                "a new level takes its parent's price; for a new parent too, write fallback: mean"
            );
            int parent = factors.FindIndex(other => Level.SameName(other.Column, factor.Parent));
            if (parent < 0)
            {
                parent = factors.Count;
                factors.Add(new Factor(factor.Parent));
            }

            Require.That(!factors[parent].IsNumeric, "parent", $"'{factor.Parent}' is numeric, and has no levels");
            Require.That(
                !factors[parent].Neutralise,
                "parent",
                $"'{factor.Parent}' is protected, so it cannot be a parent"
            );
            Require.That(
                Lineage(factor, factors).Count() <= factors.Count,
                "parent",
                $"'{factor.Column}' would be nested in itself"
            );
            return factor with { Parent = factors[parent].Column };
        }

        Factor[] named = InputException.Each("factors", [.. factors], Nested);
        Factor[] all = [.. named, .. factors.Skip(named.Length)];
        var onMean = all.Where(factor => factor is { IsNested: true, NamesMean: true })
            .SelectMany(factor => Lineage(factor, all))
            .ToArray();
        Factor WithFallback(Factor factor)
        {
            if (factor.IsNested)
                return factor with { Fallback = Factor.NewLevel };
            bool needsMean = onMean.Contains(factor) && factor.Fallback.Length == 0;
            return needsMean ? factor with { Fallback = Factor.MeanLevel } : factor;
        }

        return Array.ConvertAll(all, WithFallback);
    }

    /// <summary>A factor, its parent, and so on up. A circle ends once it has outrun the factors.</summary>
    public static IEnumerable<Factor> Lineage(Factor factor, IReadOnlyList<Factor> factors)
    {
        Factor? next = factor;
        for (int steps = 0; next is not null && steps <= factors.Count; steps++)
        {
            yield return next;
            string parent = next.Parent;
            next = factors.FirstOrDefault(other => parent.Length > 0 && Level.SameName(other.Column, parent));
        }
    }

    /// <summary>A factor that a model uses, with its map. Whatever is doubtful in its column is warned of.</summary>
    public static Factor On(RatingData data, Factor factor, Calculation calculation)
    {
        if (factor.IsNumeric || factor.IsBanded)
            WarnOfCodes(factor, data, calculation);
        if (factor.IsNested)
            WarnOfSeveralParents(factor, data, calculation);
        if (factor.Location is null)
            return factor;

        return factor with
        {
            Location = MapFinder.Complete(factor, data, calculation),
        };
    }

    /// <summary>No row is left out for lack of a protected column, which may also be an age without bands.</summary>
    private static Factor AsNeutralised(Factor factor)
    {
        if (!factor.Neutralise || !(factor.IsBanded || factor.IsNumeric || factor.Age))
            return factor;
        bool hasForm = factor.IsBanded || factor.IsNumeric;
        return factor with { Missing = Missing.OwnLevel, Transform = hasForm ? factor.Transform : Transform.Smooth };
    }

    private static void WarnOfCodes(Factor factor, RatingData data, Calculation calculation)
    {
        var column = factor.WithoutCodes(data.Column(factor.Column));
        double[] numbers = column.RequireNumbers();
        double[] codes = UnknownCodes.Among(numbers);
        if (codes.Length == 0 || HaveBandsOfTheirOwn(factor, codes, numbers))
            return;

        double[] others = [.. numbers.Where(double.IsFinite).Except(codes)];
        string listed = string.Join(", ", codes);
        calculation.Warn(
            "code_for_unknown",
            $"'{factor.Column}' has {listed}, far from its other values, which run from {others.Min()} to "
                + $"{others.Max()}. It is rated as a real number, which distorts the rates at that end of the "
                + $"range. If it stands for an unknown value, give the factor missing_codes: [{listed}].",
            column.RowCodes.Count(code => codes.Contains(numbers[code])),
            codes.Select(code => $"{code}")
        );
    }

    private static bool HaveBandsOfTheirOwn(Factor factor, double[] codes, double[] numbers)
    {
        if (!factor.IsBanded)
            return false;
        var bands = new Bands(factor.Breaks);
        var ofOthers = numbers.Where(double.IsFinite).Except(codes).Select(bands.IndexOf);
        return !codes.Select(bands.IndexOf).Intersect(ofOthers).Any();
    }

    private static void WarnOfSeveralParents(Factor factor, RatingData data, Calculation calculation)
    {
        var levels = data.Column(factor.Column);
        var parents = data.Column(factor.Parent);
        if (parents.Levels is null)
            return;
        string[] names = levels.RequireLevels();
        var parentOf = new string?[names.Length];
        SortedSet<string> shared = new(Level.Order);
        for (int row = 0; row < data.Rows; row++)
        {
            int level = levels.RowCodes[row];
            string parent = parents.Levels[parents.RowCodes[row]];
            parentOf[level] ??= parent;
            if (!Level.Equality.Equals(parentOf[level], parent))
                shared.Add(names[level]);
        }

        shared.Remove(Level.Empty);
        if (shared.Count == 0)
            return;
        calculation.Warn(
            "level_in_several_parents",
            $"'{factor.Column}' is not nested in '{factor.Parent}' at {GlmWarnings.List([.. shared])}. Such a level "
                + "has one relativity, whatever its parent. If these are different things, give them different names.",
            shared.Count,
            shared
        );
    }
}
