namespace Ratewright.Bases;

/// <summary>Premiums as they were charged, which show a renewal that the dates do not.</summary>
/// <param name="ByRow">For each row's days that were observed.</param>
/// <param name="OnLevelFactor">Today's rates over those of a term that starts on a day.</param>
internal sealed record ChargedPremiums(double[] ByRow, Func<int, double> OnLevelFactor);

/// <summary>
/// Finds the starts of the terms that were running when an extract by year, quarter or month opened. Their first rows
/// bear the extract's first day, so a policy's anniversary must be read from where its later rows break.
/// </summary>
internal sealed class OpeningTerms(CoverDates covers, int termMonths, ChargedPremiums? premiums)
{
    /// <summary>Renewals that are spread over the year fall on at least so many days.</summary>
    private const int FewestAnniversaries = 3;

    /// <summary>Fewer policies may all have had a mid-term change by chance.</summary>
    private const int FewestPoliciesToJudge = 20;

    /// <summary>A policy that is repriced more often than this in a term shows nothing by it.</summary>
    private const int MostSignsInATerm = 3;

    /// <summary>The extract is cut on a day on which this share of the rows in force end.</summary>
    private const double ShareEndingAtACut = 0.99;

    /// <summary>Rounding to cents moves the rate of a month's premium by less than this share.</summary>
    private const double Rounding = 0.003;

    private readonly int _lastDay = covers.Window.Last;

    /// <summary>The first day of any row.</summary>
    public int OpeningDay { get; } = covers.Starts.Min();

    /// <summary>The days on which the extract starts a new row for every policy.</summary>
    private HashSet<int> Cuts => field ??= FindCuts();

    /// <param name="policies">The rows, by their first days, of each policy that is in force at the opening.</param>
    /// <param name="withKnownStarts">
    /// How many others are in force then, whose terms are known to start on that day.
    /// </param>
    /// <returns>By a policy's first row, the start of its term, if that was before the opening.</returns>
    public Dictionary<int, int> Find(IReadOnlyList<ArraySegment<int>> policies, int withKnownStarts)
    {
        Anniversary[] found = [.. policies.Select(LikeliestAnniversary).OfType<Anniversary>()];
        bool areSpread = found.DistinctBy(own => own.Day).Count() >= FewestAnniversaries;

        // One break may be a mid-term change or a cancellation, but most policies have neither.
        bool mostPoliciesBreak =
            policies.Count >= FewestPoliciesToJudge && 2 * found.Length > policies.Count + withKnownStarts;
        bool IsRenewal(Anniversary own) => own.FollowsRates || (areSpread && (own.Signs > 1 || mostPoliciesBreak));
        var starts = found.Where(IsRenewal).ToDictionary(own => own.FirstRow, own => TermsLater(own.Day, -1));

        bool premiumsFollowRates = 2 * found.Count(own => own.FollowsRates) > found.Length;
        foreach (var rows in policies.Where(rows => premiumsFollowRates && !starts.ContainsKey(rows[0])))
        {
            if (AnniversaryWithoutRepricing(rows) is { } day)
                starts[rows[0]] = TermsLater(day, -1);
        }

        return starts;
    }

    /// <summary>
    /// A premium that stays as it was through a rate change shows that the policy has not renewed since.
    /// </summary>
    /// <returns>Null if the opening day's anniversary fits, or no other does.</returns>
    private int? AnniversaryWithoutRepricing(ArraySegment<int> rows)
    {
        int[] unchanged = [.. BreaksOf(rows).SkipLast(1).Where(own => !own.IsSign).Select(own => own.Day)];
        HashSet<int> ruledOut = [.. unchanged.Where(day => RateChangeAtRenewal(day) != 1).Select(FirstAnniversaryOf)];
        if (!ruledOut.Contains(TermsLater(OpeningDay, 1)))
            return null;
        return unchanged.Select(FirstAnniversaryOf).Except(ruledOut).Cast<int?>().FirstOrDefault();
    }

    private int TermsLater(int day, int terms) => Day.AddMonths(day, terms * termMonths);

    /// <returns>Null if the opening day is as likely as any other.</returns>
    private Anniversary? LikeliestAnniversary(ArraySegment<int> rows)
    {
        Break[] breaks = [.. BreaksOf(rows)];
        Break[] signs = Array.FindAll(breaks, own => own.IsSign);
        if (signs.Length == 0)
            return null;
        int end = breaks[^1].Day;
        double terms = (end - OpeningDay) / Day.InYear * PeriodScheme.MonthsInYear / termMonths;
        if (signs.Length > MostSignsInATerm * Math.Max(1, terms))
            return null;

        // Terms of 365 days lose a day in a leap year.
        Anniversary On(int day)
        {
            Break[] own = Array.FindAll(signs, sign => Math.Abs(FirstAnniversaryOf(sign.Day) - day) <= 1);
            return new Anniversary(rows[0], day, own.Length, own.Any(sign => sign.FollowsRates));
        }

        bool BreaksEveryTerm(int day) =>
            Enumerable
                .Range(0, int.MaxValue)
                .Select(term => TermsLater(day, term))
                .TakeWhile(renewal => renewal < end)
                .All(renewal => breaks.Any(own => TermStarts.IsNear(own.Day, renewal)));

        int ofOpening = TermsLater(OpeningDay, 1);
        var likeliest = signs
            .Select(sign => FirstAnniversaryOf(sign.Day))
            .Prepend(ofOpening)
            .Where(BreaksEveryTerm)
            .Select(On)
            .MaxBy(own => (own.FollowsRates, own.Signs));
        return likeliest?.Day == ofOpening ? null : likeliest;
    }

    /// <summary>The first day after the opening that lies whole terms before a day.</summary>
    private int FirstAnniversaryOf(int day)
    {
        int terms = 0;
        while (TermsLater(day, -terms - 1) > OpeningDay)
            terms++;
        return TermsLater(day, -terms);
    }

    /// <summary>The day after each row, for as long as the policy's cover is unbroken.</summary>
    private IEnumerable<Break> BreaksOf(ArraySegment<int> rows)
    {
        for (int i = 0; i < rows.Count; i++)
        {
            int day = covers.Lasts[rows[i]] + 1;
            if (i + 1 == rows.Count || covers.Starts[rows[i + 1]] > day + TermStarts.SlackDays)
            {
                yield return new Break(day, IsSign: day <= _lastDay || !Cuts.Contains(day), FollowsRates: false);
                yield break;
            }

            bool isRepriced = premiums is not null && !RateMoves(rows[i], rows[i + 1], by: 1);
            bool followsRates = isRepriced && RateMoves(rows[i], rows[i + 1], by: RateChangeAtRenewal(day));
            yield return new Break(day, IsSign: isRepriced || !Cuts.Contains(day), followsRates);
        }
    }

    private double RateChangeAtRenewal(int day) =>
        premiums!.OnLevelFactor(TermsLater(day, -1)) / premiums.OnLevelFactor(day);

    /// <summary>
    /// Whether the yearly premium moves by a factor. Premiums may be shared out by days or by months.
    /// </summary>
    private bool RateMoves(int row, int next, double by)
    {
        var (before, after) = (covers.Earned(row), covers.Earned(next));
        double ratio = premiums!.ByRow[next] / premiums.ByRow[row] / by;
        double byDays = ratio * before.Days / after.Days;
        double byMonths = ratio * (before.End - before.Start) / (after.End - after.Start);
        return !double.IsFinite(ratio) ? by == 1 : Math.Min(Math.Abs(byDays - 1), Math.Abs(byMonths - 1)) <= Rounding;
    }

    private HashSet<int> FindCuts()
    {
        var starting = covers.Starts.CountBy(day => day).ToDictionary();
        var ending = covers.Lasts.CountBy(day => day).ToDictionary();
        HashSet<int> cuts = [];
        int inForce = 0;
        foreach (int day in starting.Keys.Union(ending.Keys).Order())
        {
            inForce += starting.GetValueOrDefault(day);
            if (ending.GetValueOrDefault(day) >= ShareEndingAtACut * inForce)
                cuts.Add(day + 1);
            inForce -= ending.GetValueOrDefault(day);
        }

        return cuts;
    }

    /// <param name="IsSign">The extract's own cuts do not explain it, so it may be a renewal.</param>
    /// <param name="FollowsRates">The premium moves there by just the rate changes of the term before.</param>
    private readonly record struct Break(int Day, bool IsSign, bool FollowsRates);

    /// <param name="Day">Its first occurrence after the opening.</param>
    /// <param name="Signs">The policy's breaks that fall on it, and may be renewals.</param>
    private sealed record Anniversary(int FirstRow, int Day, int Signs, bool FollowsRates);
}
