using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>
/// One item's options that are best for some λ ≥ 0, in margin + λ × the amount kept. They are the corners of a concave
/// hull, from the option with most margin to the one that keeps most. One thread uses it for item after item.
/// </summary>
internal sealed class OptionHull(IPriceOptions options, Measure measure)
{
    // A smaller gain, as a share of the amount, is rounding.
    private const double LeastGain = 1e-14;

    private readonly double[] _amounts = new double[options.Options];
    private readonly int[] _candidates = new int[options.Options];

    /// <summary>By option.</summary>
    public Outcome[] Outcomes { get; } = new Outcome[options.Options];

    /// <summary>The option at each corner.</summary>
    public int[] Corners { get; } = new int[options.Options];

    /// <summary>
    /// By corner from the second: the margin given up for each unit gained on the corner before. It rises.
    /// </summary>
    public double[] Rates { get; } = new double[options.Options];

    /// <summary>What is gained and lost on the way to a corner from the one before.</summary>
    public Outcome StepTo(int corner) => Outcomes[Corners[corner]] - Outcomes[Corners[corner - 1]];

    /// <returns>The number of corners.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Build(int item)
    {
        options.Fill(item, Outcomes);
        Corners[0] = MostProfitable();
        int corners = 1;
        foreach (int option in _candidates.AsSpan(0, SortThoseThatKeepMore(Corners[0])))
        {
            while (true)
            {
                int last = Corners[corners - 1];
                double gain = _amounts[option] - _amounts[last];
                double loss = Outcomes[last].Margin - Outcomes[option].Margin;
                bool gains = gain > LeastGain * _amounts[last];
                double rate = loss / gain;
                bool outdoesLast = gains ? rate <= Rates[corners - 1] : loss < 0;
                if (outdoesLast && corners > 1)
                {
                    corners--;
                    continue;
                }

                if (gains)
                {
                    Corners[corners] = option;
                    Rates[corners] = rate;
                    corners++;
                }
                break;
            }
        }

        return corners;
    }

    /// <summary>Also notes each option's amount.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MostProfitable()
    {
        var outcomes = Outcomes;
        int best = 0;
        double bestMargin = double.NegativeInfinity;
        for (int option = 0; option < outcomes.Length; option++)
        {
            double margin = outcomes[option].Margin;
            _amounts[option] = Floor.AmountOf(outcomes[option], measure);
            if (margin > bestMargin || (margin == bestMargin && _amounts[option] > _amounts[best]))
                (best, bestMargin) = (option, margin);
        }

        return best;
    }

    /// <summary>By insertion from the highest price down, since retention is then in order already.</summary>
    /// <returns>Their number.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SortThoseThatKeepMore(int first)
    {
        double[] amounts = _amounts;
        int count = 0;
        for (int option = amounts.Length - 1; option >= 0; option--)
        {
            if (amounts[option] <= amounts[first])
                continue;
            int place = count++;
            for (; place > 0 && amounts[_candidates[place - 1]] > amounts[option]; place--)
                _candidates[place] = _candidates[place - 1];
            _candidates[place] = option;
        }

        return count;
    }
}
