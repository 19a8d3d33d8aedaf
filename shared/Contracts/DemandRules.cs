using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Contracts;

/// <summary>How a study's other sections bear on its <c>demand</c>. The upload and the plan must agree on it.</summary>
public static class DemandRules
{
    /// <summary>The section, with what it leaves unsaid taken from the study's factors and its review.</summary>
    public static DemandSettings CompletedDemand(this StudySpec spec)
    {
        var demand = spec.Demand.Clone();
        foreach (var factor in demand.Factors.Concat(demand.Controls).Where(factor => factor.SetFields().Count() == 1))
        {
            if (spec.RatingFactor(factor.Column) is not { } rated)
                continue;
            factor.Breaks.Add(rated.Breaks);
            factor.Groups.Add(rated.Groups);
            factor.Transform = rated.Transform;
            factor.Missing = rated.Missing;
        }

        if (demand.Optimise is { } optimise && !spec.OptimisesPortfolio() && spec.Tariff?.Review is { } review)
        {
            if (review.HasMaxIncrease && !optimise.HasMaxIncrease && demand.Lapsed.Length > 0)
                optimise.MaxIncrease = review.MaxIncrease;
            if (review.HasMaxDecrease && !optimise.HasMaxDecrease && demand.Lapsed.Length > 0)
                optimise.MaxDecrease = review.MaxDecrease;
        }

        return demand;
    }

    /// <returns>Null if the study rates on no such column.</returns>
    public static Factor? RatingFactor(this StudySpec spec, string column) =>
        spec.Factors.FirstOrDefault(own => own.Column.Trim().Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>A rate review, if the study has one, is also made after lapses.</summary>
    public static bool ReviewsLapses(this StudySpec spec) =>
        spec is { Tariff: not null, Demand: { Lapsed.Length: > 0 } and not { HasReview: true, Review: false } };

    /// <summary>The rate book is optimised on the portfolio's rows, and not on the offers.</summary>
    public static bool OptimisesPortfolio(this StudySpec spec) =>
        spec is { Tariff: not null, RateBook: not null, Demand: { Lapsed.Length: > 0, Optimise.By.Count: > 0 } };
}
