namespace Ratewright.Tariff.Engine;

/// <summary>
/// A number's distinct values, rising, with the weight at each. It cuts them into bins of about equal weight.
/// </summary>
internal sealed record NumberSpread(double[] Values, double[] Weights)
{
    private const int MostDigits = 15;

    public double Median
    {
        get
        {
            double left = Weights.Sum() / 2;
            int index = 0;
            while (index < Values.Length - 1 && left > Weights[index])
            {
                left -= Weights[index];
                index++;
            }
            return Values[index];
        }
    }

    /// <param name="numbers">
    /// In any order, and perhaps repeated. Those that are missing or weigh nothing are left out.
    /// </param>
    public static NumberSpread Of(double[] numbers, double[] weights)
    {
        int[] present = Selection.Where(numbers.Length, i => weights[i] > 0 && !double.IsNaN(numbers[i]));
        double[] sorted = Selection.Of(numbers, present);
        Array.Sort(sorted, present);

        List<double> values = [];
        List<double> sums = [];
        foreach (var (value, index) in sorted.Zip(present))
        {
            if (values.Count > 0 && values[^1] == value)
            {
                sums[^1] += weights[index];
                continue;
            }

            values.Add(value);
            sums.Add(weights[index]);
        }

        return new NumberSpread([.. values], [.. sums]);
    }

    /// <summary>
    /// Puts neighbours into at most so many groups of about equal weight. One that outweighs a group stands alone.
    /// </summary>
    /// <returns>Each one's group, rising from 0.</returns>
    public static int[] Group(double[] weights, int most)
    {
        if (weights.Length <= most)
            return Selection.All(weights.Length);

        double share = ShareOfGroup(weights, most);
        var groups = new int[weights.Length];
        double before = 0;
        int lastPlace = -1;
        int group = -1;
        for (int i = 0; i < weights.Length; i++)
        {
            // The margin keeps rounding from deciding where equal weights part.
            double weight = Math.Min(weights[i], share);
            int place = Math.Min(most - 1, (int)((before + weight / 2) / share + 1e-7));
            if (place != lastPlace)
                group++;
            groups[i] = group;
            lastPlace = place;
            before += weight;
        }

        return groups;
    }

    /// <summary>The number with fewest digits that is above one bound and at most the other.</summary>
    public static double Roundest(double above, double atMost)
    {
        int largestPower = (int)Math.Ceiling(Math.Log10(Math.Max(Math.Abs(above), Math.Abs(atMost))));
        for (int power = largestPower; power > largestPower - MostDigits; power--)
        {
            double unit = Math.Pow(10, Math.Abs(power));
            double Scale(double units) => power < 0 ? units / unit : units * unit;
            double nearest = Math.Round(power < 0 ? atMost * unit : atMost / unit);
            double candidate = Scale(nearest) <= atMost ? Scale(nearest) : Scale(nearest - 1);

            // Adding 0 turns -0 into 0.
            if (candidate > above && candidate <= atMost)
                return candidate + 0;
        }

        return atMost;
    }

    /// <summary>The index of the first value of each bin but the first.</summary>
    public int[] BinStarts(int mostBins)
    {
        int[] groups = Group(Weights, mostBins);
        return Selection.Where(groups.Length, i => i > 0 && groups[i] != groups[i - 1]);
    }

    /// <summary>The bounds between the bins, each as round as the gap between two values allows.</summary>
    public double[] Breaks(int mostBins) =>
        Array.ConvertAll(BinStarts(mostBins), start => Roundest(Values[start - 1], Values[start]));

    /// <summary>Each bin's mean value and its weight.</summary>
    public IEnumerable<(double Mean, double Weight)> Bands(int mostBins)
    {
        int[] groups = Group(Weights, mostBins);
        double[] weights = Selection.SumByCode(groups, groups[^1] + 1, Weights);
        double[] moments = Selection.SumByCode(
            groups,
            weights.Length,
            [.. Values.Zip(Weights, (value, weight) => value * weight)]
        );
        return weights.Zip(moments, (weight, moment) => (moment / weight, weight));
    }

    /// <summary>The weight of a group, once those that outweigh it count as one group each.</summary>
    private static double ShareOfGroup(double[] weights, int most)
    {
        double rest = weights.Sum();
        int groups = most;
        foreach (double weight in weights.OrderDescending())
        {
            if (weight <= rest / groups || groups == 1 || weight >= rest)
                break;
            rest -= weight;
            groups--;
        }

        return rest / groups;
    }
}
