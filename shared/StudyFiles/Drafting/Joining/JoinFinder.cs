namespace Ratewright.StudyFiles;

/// <summary>Finds the shortest key under which each claim fits one row of the policies.</summary>
internal sealed class JoinFinder(TableProfile policies, TableProfile claims, ColumnProfile? period)
{
    // A column that belongs to the key loses hardly a claim, and one that only shares values by chance loses many.
    private const double LeastShareKept = 0.98;

    private readonly List<Link> _links = Link.Between(policies, claims);

    /// <param name="cover">The policies' two dates, if they have them.</param>
    /// <param name="lossDate">The claims' date, if they have one.</param>
    /// <exception cref="InputException">No column of the claims holds the policies' ids.</exception>
    public Join Find(CoverDates? cover, ColumnProfile? lossDate)
    {
        return TryFind(cover, lossDate)
            ?? throw new InputException(
                "",
                $"{claims.Name}: no column holds the ids of {policies.Name}, "
                    + "so the claims cannot be joined to their policies"
            );
    }

    /// <returns>Null if no column of the claims holds the policies' ids.</returns>
    public Join? TryFind(CoverDates? cover = null, ColumnProfile? lossDate = null)
    {
        if (FindAnchor() is not { } anchor)
            return null;
        var joins = Timings(cover, lossDate).Select(timing => ShortestKey(anchor, timing));

        // Of equally good ways, the first wins.
        return joins.MaxBy(join => join.Settled)!;
    }

    public static Verdict Judge(Join join)
    {
        const double WorryingShare = 0.05;
        int all = join.RowOfClaim.Length;
        string fit = $"{join.Settled:N0} of {all:N0} claims fit exactly one row";
        if (join.Ambiguous > 0)
            return Verdict.Unsure($"{fit}, and {join.Ambiguous:N0} fit several: no shared column settles them");
        if (join.Unmatched > WorryingShare * all)
            return Verdict.Unsure($"{fit}, and the others none", stake: (double)all / join.Matched);
        if (join.Key.FirstOrDefault(link => !link.HasOneName && !IsNamedAsKey(link.Claim)) is { } byValues)
            return Verdict.Unsure(
                $"{fit}, but only its values match {byValues.Policy.Name} with {byValues.Claim.Name}"
            );
        return Verdict.Sure(fit);
    }

    private static bool IsNamedAsKey(ColumnProfile column) =>
        column.IsNamed(Names.Id) || column.IsNamed(Names.Policy) || column.IsNamed(Names.Vehicle);

    /// <summary>Small numbers are often among the ids by chance.</summary>
    private static bool TellsOfClaimAlone(ColumnProfile column)
    {
        bool isOwn = column.IsNamed(Names.Claim) || column.IsNamed(Names.ClaimId) || ClaimColumns.IsNamedAsCost(column);
        bool isSerial = Identifiers.IsRowNumber(column) && !column.IsNamed(Names.Id);
        return (isOwn || isSerial) && !column.IsNamed(Names.Policy);
    }

    /// <summary>The pair of columns that identifies the policy, if not always its row.</summary>
    private Link? FindAnchor()
    {
        var ids = _links
            .Select(link => link.Policy)
            .Distinct()
            .Where(column => column != period && !column.IsDate && CouldIdentify(column))
            .ToHashSet();
        var candidates = _links.Where(link => ids.Contains(link.Policy) && !TellsOfClaimAlone(link.Claim));
        return candidates.Where(IsCredibleAnchor).MaxBy(link => (EvidenceOfAnchor(link), link.Values));
    }

    private bool CouldIdentify(ColumnProfile column) =>
        column.IsNamed(Names.Id) || 2 * column.Distinct > column.Rows || Identifiers.IsId(policies, column, period);

    // The policies may be a part of the book whose claims these are, so names can make up for many claims without one.
    private static bool IsCredibleAnchor(Link link)
    {
        bool areBothNamed = link.Policy.IsNamed(Names.Id) && link.Claim.IsNamed(Names.Id);
        bool isNumberOfFewValues = link.Claim.IsNumber && link.Values < Math.Min(30, link.Claim.Rows / 4);
        return link.HasOneName || areBothNamed || (link.ShareFound > 0.5 && !isNumberOfFewValues);
    }

    private static double EvidenceOfAnchor(Link link)
    {
        int OfName(ColumnProfile column) => (column.IsNamed(Names.Policy) ? 1 : 0) + (column.IsNamed(Names.Id) ? 1 : 0);
        int ofNames = OfName(link.Policy) + OfName(link.Claim) + (link.HasOneName ? 2 : 0);
        int ofRowNumber = Identifiers.IsRowNumber(link.Policy) && !link.Policy.IsNamed(Names.Id) ? -2 : 0;
        return link.ShareFound * (4 + ofNames + ofRowNumber);
    }

    /// <summary>The ways that the tables allow, the best first.</summary>
    private List<Timing> Timings(CoverDates? cover, ColumnProfile? lossDate)
    {
        Timing? byCover = null;
        if (cover is not null && lossDate is not null)
        {
            int daysUncovered = cover.EndIsExclusive() ? 1 : 0;
            bool IsCovered(int claim, int row) =>
                cover.Start[row] <= lossDate[claim] && lossDate[claim] <= cover.LastDay(row) - daysUncovered;
            byCover = new Timing(JoinTime.DateInCover, lossDate, IsCovered);

            // A study takes a column of exposure or two dates, so with such a column the dates must join better to be
            // used.
            if (ExposureFinder.FindByLooks(policies) is null)
                return [byCover];
        }

        List<Timing> timings =
        [
            .. _links.Where(IsPeriodOfLoss).OrderByDescending(link => link.HasOneName).Select(ByPeriod),
        ];
        if (period is not null && lossDate is not null && PeriodFinder.DaysOf(period) is { } days)
        {
            bool IsInPeriod(int claim, int row) =>
                days[period.Code(row)] is var (first, last) && first <= lossDate[claim] && lossDate[claim] <= last;
            timings.Add(new Timing(JoinTime.DateInPeriod, lossDate, IsInPeriod));
        }

        if (timings.Count == 0)
            timings.Add(Timing.None);
        return byCover is null ? timings : [.. timings, byCover];
    }

    private bool IsPeriodOfLoss(Link link)
    {
        bool couldBePeriod =
            link.HasOneName || PeriodFinder.HoldsPeriods(link.Claim) || PeriodFinder.IsNamedAsPeriod(link.Claim);
        bool isOtherTime = link.Claim.IsNamed(Names.AfterLoss) || link.Claim.IsNamed(Names.LifeEvent);
        return link.Policy == period && couldBePeriod && (link.HasOneName || (!isOtherTime && link.ShareFound > 0.5));
    }

    private static Timing ByPeriod(Link link) =>
        new(JoinTime.Period, link.Claim, (claim, row) => link.ValueOfClaim(claim) == link.ValueOfPolicy(row));

    /// <summary>
    /// Adds the columns that settle most claims until none helps, and then drops those that the others make needless.
    /// </summary>
    private Join ShortestKey(Link anchor, Timing timing)
    {
        var join = new Join([anchor], timing);
        while (join.Ambiguous > 0 && BestExtension(join) is { } longer)
            join = longer;

        foreach (var link in join.Key.Reverse().ToArray())
        {
            Link[] others = [.. join.Key.Where(other => other != link)];
            if (others.Length > 0 && RowsToldApart(others) == RowsToldApart(join.Key))
                join = new Join(others, timing);
        }

        return join;
    }

    private int RowsToldApart(IEnumerable<Link> key) =>
        policies.Combinations([.. key.Select(link => link.Policy), period]);

    private Join? BestExtension(Join join)
    {
        bool IsTaken(Link link) =>
            link.Policy == period
            || link.Claim == join.Timing.ClaimColumn
            || join.Key.Any(part => part.Policy == link.Policy || part.Claim == link.Claim);

        var longer = _links
            .Where(link => !IsTaken(link) && CouldExtendKey(link))
            .Select(link => new Join([.. join.Key, link], join.Timing))
            .Where(next => next.Matched >= LeastShareKept * join.Matched && next.Settled > join.Settled);

        // An id comes before a date or a description that settles more, since it follows a vehicle through its years.
        return longer.MaxBy(next =>
            (IsNamedAsKey(next.Key[^1].Policy) || Identifiers.IsId(policies, next.Key[^1].Policy, period), next.Settled)
        );
    }

    private static bool CouldExtendKey(Link link)
    {
        if (TellsOfClaimAlone(link.Claim) || link.ShareFound < 0.5)
            return false;
        bool areBothNamed = IsNamedAsKey(link.Policy) && IsNamedAsKey(link.Claim);
        bool areStarts = link.Policy.IsNamed(Names.Start) && link.Claim.IsNamed(Names.Start);
        return link.HasOneName || areBothNamed || areStarts || link.Claim.Kind == ColumnKind.Text;
    }
}
