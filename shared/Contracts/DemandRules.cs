using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Contracts;

/// <summary>How a study's other sections bear on its <c>demand</c>. The upload and the plan must agree on it.</summary>
internal static class DemandRules
{
    /// <summary>The section, with its defaults taken from the study's rating factors and its rate review.</summary>
    public static DemandSettings CompletedDemand(this StudySpec spec)
    {
        var demand = spec.Demand.Clone();
        foreach (var factor in demand.Factors.Concat(demand.Controls))
        {
            bool isBareName = factor.SetFields().Count() == 1;
            if (isBareName && spec.RatingFactor(factor.Column) is { } rated)
                CopyCoding(rated, factor);
        }

        bool optimisesRenewalOffers = demand.Optimise is not null && IsOfLapses(demand) && !spec.OptimisesPortfolio();
        if (optimisesRenewalOffers && spec.Tariff?.Review is { } review)
            CopyMissingLimits(review, demand.Optimise!);
        return demand;
    }

    /// <returns>Null if the study rates on no such column.</returns>
    public static Factor? RatingFactor(this StudySpec spec, string column) =>
        spec.Factors.FirstOrDefault(own => own.Column.Trim().Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>A rate review, if the study has one, is also made after lapses.</summary>
    public static bool ReviewsLapses(this StudySpec spec)
    {
        bool isSwitchedOff = spec.Demand is { HasReview: true, Review: false };
        return spec.Tariff is not null && IsOfLapses(spec.Demand) && !isSwitchedOff;
    }

    /// <summary>The rate book is optimised on the portfolio's rows, and not on the offers.</summary>
    public static bool OptimisesPortfolio(this StudySpec spec)
    {
        bool hasModelAndBook = spec.Tariff is not null && spec.RateBook is not null;
        bool optimisesByFactors = spec.Demand is { Optimise.By.Count: > 0 };
        return hasModelAndBook && optimisesByFactors && IsOfLapses(spec.Demand);
    }

    private static bool IsOfLapses(DemandSettings? demand) => demand is { Lapsed.Length: > 0 };

    /// <summary>Makes a factor of demand read its column as the rating factor does.</summary>
    private static void CopyCoding(Factor rated, Factor ofDemand)
    {
        ofDemand.Breaks.Add(rated.Breaks);
        ofDemand.Groups.Add(rated.Groups);
        ofDemand.Transform = rated.Transform;
        ofDemand.Missing = rated.Missing;
        ofDemand.MissingCodes.Add(rated.MissingCodes);
    }

    private static void CopyMissingLimits(ReviewSettings review, OptimiseSettings optimise)
    {
        if (review.HasMaxIncrease && !optimise.HasMaxIncrease)
            optimise.MaxIncrease = review.MaxIncrease;
        if (review.HasMaxDecrease && !optimise.HasMaxDecrease)
            optimise.MaxDecrease = review.MaxDecrease;
    }
}
